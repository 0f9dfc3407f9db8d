// Runs the sensors together. Each is a function of {signal, give, warn}, which senses until `signal` aborts.
import { senseMotion } from "./accelerometer.js";
import { senseSound } from "./microphone.js";
import { sensePosition } from "./position.js";
import { keepScreenOn } from "./screen.js";

const NOTHING = { rows: [], frames: [], steps: [], fixes: [], samples: [] };

/** Senses while the page is visible. Its events are "results" and "problem". */
export class Session extends EventTarget {
  constructor({ motion = true, sound = false, position = false } = {}) {
    super();
    this._sensors = {
      motion: motion && senseMotion,
      sound: sound && senseSound,
      position: position && sensePosition,
      screen: keepScreenOn,
    };
    this._running = null;
  }

  /** Call it from a tap, before any await: browsers ask for permissions only then. A sensor that fails stops no other. */
  start() {
    if (!isSecureContext) throw new Error("Browsers give sensors only to a page that is served over HTTPS.");
    if (this._running) return;
    this._running = new AbortController();
    const { signal } = this._running;
    const give = (results) => this._emit("results", { ...NOTHING, ...results });
    for (const [sensor, sense] of Object.entries(this._sensors)) {
      const warn = (message) => signal.aborted || this._emit("problem", { sensor, message });
      if (sense) sense({ signal, give, warn }).catch((error) => warn(error.message));
    }
  }

  /** Gives the results that were held back, and frees the sensors. */
  stop() {
    this._running?.abort();
    this._running = null;
  }

  _emit(name, detail) {
    this.dispatchEvent(new CustomEvent(name, { detail }));
  }
}
