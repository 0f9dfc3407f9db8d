import { StoredList } from "./stored-list.js";

const AT_ONCE = 1000;
const TIMEOUT_MS = 20000;
const ITEMS_AT_FAULT = [413, 422];

/** The server will not take these items, though it may take others. */
class Refusal extends Error {}

function checkedRoute(url) {
  let parts;
  try {
    parts = new URL(url);
  } catch {
    parts = {};
  }
  if (!["http:", "https:"].includes(parts.protocol) || parts.search || parts.hash || parts.username) {
    throw new Error("The server's address must look like https://example.org:8000, without the token.");
  }
  const isLocal = ["localhost", "127.0.0.1", "[::1]"].includes(parts.hostname);
  if (parts.protocol === "http:" && !isLocal) throw new Error("Browsers send only to a server that has HTTPS.");
  return `${parts.origin}${parts.pathname.replace(/\/$/, "")}/v1/batch`;
}

function asBatch(items) {
  const of = (kind) => items.filter((item) => item.kind === kind).map((item) => item.value);
  const [rows, steps, fixes] = [of("rows"), of("steps"), of("fixes")];
  return {
    results: rows.map(({ sensor, start, end, label, confidence }) => ({ sensor, start, end, label, confidence })),
    steps: { t: steps.map(({ t }) => t), cadence: steps.map(({ cadence }) => cadence) },
    location: {
      t: fixes.map(({ t }) => t),
      latlon: fixes.map(({ lat, lon }) => [lat, lon]),
      accuracy_m: fixes.map(({ accuracy_m }) => accuracy_m),
    },
  };
}

/** Sends labels, steps and fixes to `jigsaw serve`. Each waits in the browser until the server has stored it. */
export class Uploader extends EventTarget {
  constructor(url, { device, token = "", outbox = "jigsaw-outbox", intervalS = 10 } = {}) {
    super();
    if (typeof device !== "string" || !device.trim() || device.length > 100) {
      throw new Error("The device needs a name of 1 to 100 characters.");
    }
    if (!/^[\w.~-]*$/.test(token)) throw new Error("A token has only letters, digits and any of . _ ~ -");
    this._route = checkedRoute(url);
    this._device = device;
    this._headers = { "Content-Type": "application/json", ...(token && { Authorization: `Bearer ${token}` }) };
    this._outbox = new StoredList(outbox);
    this._refused = new Map(); // by key. They stay in the outbox, and the next uploader tries them again.
    this._sending = Promise.resolve();
    this._closing = new AbortController();
    this._schedule(intervalS);
    addEventListener("online", () => this.send(), { signal: this._closing.signal });
  }

  async add(results) {
    const items = ["rows", "steps", "fixes"].flatMap((kind) => (results[kind] ?? []).map((value) => ({ kind, value })));
    if (items.length) await this._outbox.add(items);
  }

  /** Sends what waits. Resolves to {waiting, error}, which is also the detail of a "status" event. */
  send() {
    this._sending = this._sending.then(async () => {
      const failure = await this._sendAll().catch((error) => error.message);
      const [refusal = null] = this._refused.values();
      const detail = { waiting: await this._outbox.count().catch(() => null), error: failure ?? refusal };
      if (!this._closing.signal.aborted) this.dispatchEvent(new CustomEvent("status", { detail }));
      return detail;
    });
    return this._sending;
  }

  /** Deletes what waits, unsent. */
  async clear() {
    await this._outbox.clear();
    this._refused.clear();
  }

  /** Stops sending. What waits is kept for the next uploader. */
  close() {
    this._closing.abort();
  }

  _schedule(intervalS) {
    if (this._closing.signal.aborted) return;
    setTimeout(() => this.send().then(() => this._schedule(intervalS)), 1000 * intervalS);
  }

  async _sendAll() {
    let after = 0;
    while (!this._closing.signal.aborted) {
      const entries = await this._outbox.read(after, AT_ONCE);
      await this._deliver(entries.filter(({ key }) => !this._refused.has(key)));
      if (entries.length < AT_ONCE) return;
      after = entries[entries.length - 1].key;
    }
  }

  /** A refused batch is halved to find the item at fault, so that it holds up no others. */
  async _deliver(entries) {
    if (!entries.length) return;
    try {
      await this._post(entries.map(({ item }) => item));
      await this._outbox.remove(entries.map(({ key }) => key));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (entries.length === 1) {
        this._refused.set(entries[0].key, error.message);
        return;
      }
      await this._deliver(entries.slice(0, entries.length >> 1));
      await this._deliver(entries.slice(entries.length >> 1));
    }
  }

  async _post(items) {
    const response = await fetch(this._route, {
      method: "POST",
      headers: this._headers,
      body: JSON.stringify({ device: this._device, ...asBatch(items) }),
      redirect: "error", // so that nothing goes elsewhere
      signal: AbortSignal.timeout?.(TIMEOUT_MS),
    }).catch(() => {
      // A browser tells a page none of these apart.
      const causes = `Check its address and certificate, and that it runs with --allow-origin ${location.origin}`;
      throw new Error(navigator.onLine ? `The server cannot be reached. ${causes}` : "This device is offline.");
    });
    const answer = await response.json().catch(() => null);
    // A login page on a hotel's network also answers 200.
    if (response.ok && answer?.accepted === items.length) return;
    if (response.ok && answer?.dropped) throw new Refusal(`The server dropped ${JSON.stringify(answer.dropped)}`);
    const message = `The server gave ${response.status}: ${answer?.error ?? "it does not answer as jigsaw serve does"}`;
    throw ITEMS_AT_FAULT.includes(response.status) ? new Refusal(message) : new Error(message);
  }
}
