import { StoredList } from "./stored-list.js";
import { zip } from "./zip.js";

const quoted = (text) => (/[",\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);

// For each kind of result: its file, its heading, and the cells of one line.
const TABLES = {
  samples: [
    "acceleration.csv",
    "time,x (g),y (g),z (g)",
    ({ t, x, y, z }) => [t.toFixed(3), x.toFixed(5), y.toFixed(5), z.toFixed(5)],
  ],
  fixes: [
    "location.csv",
    "time,latitude,longitude,accuracy (m)",
    ({ t, lat, lon, accuracy_m }) => [t.toFixed(3), lat, lon, accuracy_m],
  ],
  rows: [
    "labels.csv",
    "sensor,start,end,label,confidence",
    (row) => [row.sensor, row.start.toFixed(3), row.end.toFixed(3), quoted(row.label), row.confidence.toFixed(3)],
  ],
  steps: ["steps.csv", "time,cadence", ({ t, cadence }) => [t.toFixed(3), cadence.toFixed(1)]],
};

/** Keeps a session's results in the browser, until they are cleared. It never holds sound. */
export class Recording {
  constructor({ name = "jigsaw-recording" } = {}) {
    this._list = new StoredList(name);
  }

  async add(results) {
    const pieces = Object.entries(TABLES)
      .filter(([kind]) => results[kind]?.length)
      .map(([kind, [, , cells]]) => ({ kind, text: results[kind].map((one) => `${cells(one).join()}\n`).join("") }));
    if (pieces.length) await this._list.add(pieces);
  }

  async isEmpty() {
    return !(await this._list.count());
  }

  /** A Blob that `jigsaw analyze` reads. */
  async toZip() {
    const files = new Map();
    for (const { item } of await this._list.read()) {
      const [file, heading] = TABLES[item.kind];
      if (!files.has(file)) files.set(file, [`${heading}\n`]);
      files.get(file).push(item.text);
    }
    return zip(files);
  }

  async clear() {
    await this._list.clear();
  }
}
