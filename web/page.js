// The page: its buttons, and where results go. display.js shows them.
import { element, showGap, showProblem, showResults, showState } from "./display.js";
import { Recording, Session, Uploader } from "./jigsaw.js";

const FILE = "jigsaw-recording.zip";
const DESTINATION = "jigsaw-destination";
const recording = new Recording();
const form = element("destination");
let session = null;
let uploader = null;
let hiddenAtMs = null;

const showStorageProblem = (error) => showProblem("storage", error.message);
const chosenSensors = () => ({ sound: element("use-sound").checked, position: element("use-position").checked });

async function keep(results) {
  await Promise.all([recording.add(results), uploader?.add(results)]);
  if (results.samples.length || results.rows.length || results.fixes.length) element("recording").hidden = false;
}

function start() {
  const next = new Session(chosenSensors());
  next.addEventListener("problem", ({ detail }) => showProblem(detail.sensor, detail.message));
  next.addEventListener("results", ({ detail }) => {
    showResults(detail);
    keep(detail).catch(showStorageProblem);
  });
  try {
    next.start();
  } catch (error) {
    showProblem("page", error.message);
    return;
  }
  session = next;
  showState(chosenSensors());
}

function stop() {
  session.stop();
  session = null;
  showState(null);
  for (const sensor of ["motion", "sound", "position", "screen"]) showProblem(sensor, null);
  uploader?.send();
}

function onVisibilityChange() {
  if (!session) return;
  if (document.hidden) {
    hiddenAtMs = Date.now();
  } else if (hiddenAtMs !== null) {
    showGap((Date.now() - hiddenAtMs) / 1000);
    showState(chosenSensors());
    hiddenAtMs = null;
  }
}

async function download() {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await recording.toZip());
  link.download = FILE;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

async function deleteRecording() {
  if (!confirm("Delete the recording from this browser?")) return;
  await recording.clear();
  element("recording").hidden = true;
}

function connect({ server, token, device }) {
  const next = new Uploader(server, { token, device });
  uploader?.close();
  uploader = next;
  uploader.addEventListener("status", ({ detail: { waiting, error } }) => {
    element("sending").textContent = waiting ? `Waiting to be sent: ${waiting}` : "Nothing is waiting to be sent.";
    showProblem("server", error);
  });
  element("disconnect").hidden = false;
  uploader.send();
}

function disconnect() {
  // What waits would otherwise go to whichever server is named next.
  if (!confirm("Stop sending, and drop whatever has not been sent yet?")) return;
  uploader.clear().catch(showStorageProblem);
  uploader.close();
  uploader = null;
  localStorage.removeItem(DESTINATION);
  element("disconnect").hidden = true;
  element("sending").textContent = "";
  showProblem("server", null);
}

function onSubmit(event) {
  event.preventDefault();
  const destination = Object.fromEntries([...new FormData(form)].map(([name, value]) => [name, value.trim()]));
  try {
    connect(destination);
    localStorage.setItem(DESTINATION, JSON.stringify(destination));
  } catch (error) {
    element("sending").textContent = error.message;
  }
}

function fillForm(destination) {
  for (const name of ["server", "token", "device"]) form.elements[name].value = destination[name] ?? "";
  element("server").open = true;
}

async function restore() {
  const saved = JSON.parse(localStorage.getItem(DESTINATION));
  if (saved) {
    fillForm(saved);
    connect(saved);
  }
  // A link only fills in the form: nothing goes to its server until the user agrees.
  const linked = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
  if (linked.server) {
    fillForm(linked);
    history.replaceState(null, "", location.pathname);
  }
  element("recording").hidden = await recording.isEmpty();
}

element("command").textContent = `jigsaw analyze ${FILE} --tz ${Intl.DateTimeFormat().resolvedOptions().timeZone}`;
element("start").addEventListener("click", () => (session ? stop() : start()));
element("download").addEventListener("click", () => download().catch(showStorageProblem));
element("delete").addEventListener("click", () => deleteRecording().catch(showStorageProblem));
element("disconnect").addEventListener("click", disconnect);
form.addEventListener("submit", onSubmit);
document.addEventListener("visibilitychange", onVisibilityChange);
restore().catch(showStorageProblem);
