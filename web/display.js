// What the page shows.
const NAMES = { extraneous: "unclear" };
const totals = { motion: new Map(), sound: new Map() };
const problems = new Map();
let steps = 0;
let gapS = 0;

export const element = (id) => document.getElementById(id);
const nameOf = (label) => NAMES[label] ?? label.replaceAll("_", " ");

function make(tag, className = "", textContent = "") {
  return Object.assign(document.createElement(tag), { className, textContent });
}

function duration(seconds) {
  const whole = Math.round(seconds);
  if (whole < 60) return `${whole} s`;
  const minutes = Math.floor(whole / 60);
  return minutes < 60 ? `${minutes} min ${whole % 60} s` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

function showTotals(sensor) {
  const longest = Math.max(...totals[sensor].values());
  const lines = [...totals[sensor]].map(([label, seconds]) => {
    const [line, bar] = [make("div"), make("i")];
    bar.dataset.label = label;
    bar.style.width = `${(100 * seconds) / longest}%`;
    line.append(make("span", "name", nameOf(label)), bar, make("span", "", duration(seconds)));
    return line;
  });
  element(`totals-${sensor}`).replaceChildren(...lines);
  element("summary").hidden = false;
}

export function showResults(results) {
  for (const { label } of results.frames) {
    element("activity").textContent = nameOf(label);
    element("now").dataset.label = label;
  }
  for (const { sensor, start, end, label } of results.rows) {
    totals[sensor].set(label, (totals[sensor].get(label) ?? 0) + end - start);
    showTotals(sensor);
    if (sensor === "sound") element("sound").textContent = nameOf(label);
  }
  for (const fix of results.fixes) element("position").textContent = `± ${Math.round(fix.accuracy_m)} m`;
  steps += results.steps.length;
  element("steps").textContent = steps.toLocaleString();
}

/** `sensors` says which were chosen, and is null when the page is not sensing. */
export function showState(sensors) {
  element("start").textContent = sensors ? "Stop" : "Start";
  element("sensors").disabled = Boolean(sensors);
  element("activity").textContent = sensors ? "Waiting…" : "Not sensing";
  delete element("now").dataset.label;
  for (const sensor of ["sound", "position"]) element(sensor).textContent = sensors?.[sensor] ? "…" : "Off";
}

export function showGap(seconds) {
  gapS += seconds;
  element("gaps").textContent = `Not sensed while hidden: ${duration(gapS)}`;
  element("gaps").hidden = false;
}

/** Each source has at most one problem, and null ends it. */
export function showProblem(source, message) {
  if (message === (problems.get(source) ?? null)) return;
  if (message) problems.set(source, message);
  else problems.delete(source);
  element("problems").replaceChildren(...[...problems.values()].map((text) => make("p", "warning", text)));
}
