import { MotionPipeline } from "./pipelines.js";

const PER_G = 9.80665;
const PUSH_EVERY_S = 1;
const PATIENCE_MS = 3000;
const REFUSED = "Motion access was refused. Allow it in the site's settings, or on an iPhone restart the browser.";
const SILENT = "No motion is arriving. This device has no accelerometer, or the site's settings block motion sensors.";

/** Every browser on iOS passes on Core Motion's sign, the opposite of the standard's. An iPad calls itself a Mac. */
function signOfAcceleration() {
  const { userAgent, maxTouchPoints } = navigator;
  return /iPhone|iPad|iPod/.test(userAgent) || (/Macintosh/.test(userAgent) && maxTouchPoints > 1) ? -1 : 1;
}

export async function senseMotion({ signal, give, warn }) {
  const answer = await window.DeviceMotionEvent?.requestPermission?.();
  if (answer === "denied") throw new Error(REFUSED);
  const pipeline = await MotionPipeline.create();
  if (signal.aborted) return;

  const scale = signOfAcceleration() / PER_G;
  let samples = [];
  let newest = -Infinity;
  let originMs = null; // of events' times. It is found anew for each stream, since their clock stops while a phone sleeps.
  let isSilent = false;
  const silence = setTimeout(() => {
    isSilent = true;
    warn(SILENT);
  }, PATIENCE_MS);

  function attempt(work) {
    try {
      work();
    } catch (error) {
      warn(error.message);
    }
  }

  function push() {
    const pushed = samples;
    samples = [];
    if (!pushed.length) return;
    const xyz = pushed.flatMap(({ x, y, z }) => [x, y, z]);
    attempt(() => give({ ...pipeline.push(xyz, pushed.map(({ t }) => t)), samples: pushed }));
  }

  function endStream() {
    push();
    attempt(() => give(pipeline.finish()));
    originMs = null;
    newest = -Infinity;
  }

  function onMotion(event) {
    const { x, y, z } = event.accelerationIncludingGravity ?? {};
    if (document.hidden || ![x, y, z].every(Number.isFinite)) return;
    clearTimeout(silence);
    if (isSilent) warn(null);
    isSilent = false;
    originMs ??= Date.now() - performance.now();
    // Each event's own time is used: `interval` is nominal, and its unit differs between browsers.
    const t = Math.round(originMs + event.timeStamp) / 1000;
    if (t <= newest) return;
    newest = t;
    samples.push({ t, x: x * scale, y: y * scale, z: z * scale });
    if (t - samples[0].t >= PUSH_EVERY_S) push();
  }

  addEventListener("devicemotion", onMotion, { signal });
  document.addEventListener("visibilitychange", endStream, { signal });
  signal.addEventListener("abort", endStream);
}
