// The table of corrections: the rows in force when the report was made, and the user's changes to them.
// A row is {start, end, mode, place}. One that was in force also has its `times` as text. Where two overlap, the later holds.
/* global byId, element, travel, timeText, counted, oneTabStop */
/* exported Corrections, describeRow, STAY */
const CORRECTIONS_FILE = "corrections.csv";
const ROUNDING_S = 1;
const STAY = "stay"; // the mode of a stay that has no name

// As in the other tables, an apostrophe keeps a spreadsheet from running a cell as a formula.
function csvCell(text) {
  const inert = /^\s*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text;
  return /[,;"\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

function cellsOf(row) {
  return [...(row.times ?? [row.start, row.end].map(timeText)), row.mode, row.place];
}

function describeRow({ mode, place }) {
  return mode ? mode.replaceAll("_", " ") : `at ${place}`;
}

// A row that ends as it starts stands for a whole stay or trip, which may reach further.
function isReplacedBy(newer, { start, end, place }) {
  if (place && newer.mode === STAY) return false; // it still gives the name
  return newer.start - ROUNDING_S <= start && start < end && end <= newer.end + ROUNDING_S;
}

class Corrections {
  // `onChange` is called after each change to the rows.
  constructor(onChange) {
    this.onChange = onChange;
    this.versions = [travel.corrections];
    this.downloaded = this.rows;
    this.stopAt = oneTabStop(byId("correction-list"), "button");
    byId("undo").onclick = () => this.undo();
    for (const button of document.querySelectorAll(".download")) button.onclick = () => this.download();
    addEventListener("beforeunload", (event) => this.isUnsaved && event.preventDefault());
    this.draw();
  }

  get rows() {
    return this.versions.at(-1);
  }

  get isUnsaved() {
    return this.rows !== this.downloaded;
  }

  // The rows that the diary does not show yet.
  get pending() {
    return this.rows.filter((row) => row.isNew);
  }

  add(row) {
    this.change([...this.rows.filter((older) => !isReplacedBy(row, older)), { ...row, isNew: true }]);
  }

  change(rows) {
    this.versions.push(rows);
    this.draw();
    this.onChange();
  }

  undo() {
    this.versions.pop();
    this.draw();
    this.onChange();
  }

  download() {
    const lines = [["start", "end", "mode", "place"], ...this.rows.map(cellsOf)].map((cells) => cells.map(csvCell).join(","));
    // Without the byte-order mark, Excel garbles every name that is not ASCII.
    const table = new Blob(["\ufeff", lines.join("\r\n"), "\r\n"], { type: "text/csv" });
    Object.assign(element("a", ""), { href: URL.createObjectURL(table), download: CORRECTIONS_FILE }).click();
    this.downloaded = this.rows;
    this.draw();
  }

  draw() {
    const changes = this.versions.length - 1;
    byId("changes").hidden = !changes && !this.isUnsaved;
    byId("undo").disabled = !changes;
    byId("next-step").textContent = this.isUnsaved
      ? `${counted(changes, "change")}, not yet downloaded.`
      : `Downloaded. Repeat the analysis with --corrections ${CORRECTIONS_FILE}`;
    byId("corrections").hidden = !this.rows.length;
    byId("correction-list").replaceChildren(...this.rows.map((row) => this.item(row)).reverse());
    this.stopAt(byId("correction-list").querySelector("button"));
  }

  item(row) {
    const [start, end] = cellsOf(row).map((cell) => cell.replace(/^(\S{10})T(\d\d:\d\d).*/, "$1 $2"));
    const text = element("div", "", element("time", "", `${start} to ${end}`), " ", describeRow(row));
    if (row.isNew) text.append(" ", element("em", "", "new"));
    const remove = Object.assign(element("button", "", "Remove"), { tabIndex: -1 });
    remove.setAttribute("aria-label", `Remove ${text.textContent}`);
    remove.onclick = () => {
      this.change(this.rows.filter((other) => other !== row));
      (byId("correction-list").querySelector("button") ?? byId("undo")).focus();
    };
    return element("li", "", text, element("span", "buttons", remove));
  }
}
