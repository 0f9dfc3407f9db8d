// The C library's pipelines. They use no sensor and no DOM, so they also run in a worker.

// A module with one function, which returns a vector. Only a browser with SIMD finds it valid.
const SIMD_PROBE = Uint8Array.of(
  0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 8, 1, 6, 0, 65, 0, 253, 15, 11,
);
// snprintf links these in, and never calls them.
const BAD_FILE = 8;
const NO_FILES = { fd_close: () => BAD_FILE, fd_seek: () => BAD_FILE, fd_write: () => BAD_FILE };
const compiled = new Map();

async function download(url) {
  const response = await fetch(url).catch(() => null);
  if (!response?.ok) throw new Error(`Cannot load ${url}: ${response ? `status ${response.status}` : "no connection"}.`);
  return new Uint8Array(await response.arrayBuffer());
}

function beside(name) {
  return new URL(name, import.meta.url);
}

async function compile(simd) {
  if (!compiled.has(simd)) {
    const code = await download(beside(simd ? "jigsaw-simd.wasm" : "jigsaw-plain.wasm"));
    compiled.set(simd, await WebAssembly.compile(code));
  }
  return compiled.get(simd);
}

/** One instance of native/binding.c. Its memory goes with it, so there is nothing to free. */
class Binding {
  static async open(sensor, model, simd = WebAssembly.validate(SIMD_PROBE), ...settings) {
    const [module, file] = await Promise.all([compile(simd), download(model)]);
    const binding = new Binding();
    const row = (start, end, label, confidence) => ({ sensor, start, end, label: binding.text(label), confidence });
    const results = {
      on_row: (...values) => binding.results.rows.push(row(...values)),
      on_frame: (...values) => binding.results.frames.push(row(...values)),
      on_step: (t, cadence) => binding.results.steps.push({ t, cadence }),
    };
    binding.native = (await WebAssembly.instantiate(module, { results, wasi_snapshot_preview1: NO_FILES })).exports;
    binding.native._initialize();
    binding.call(`open_${sensor}`, binding.copy(Uint8Array, file), file.length, ...settings);
    return binding;
  }

  copy(Type, values) {
    const address = this.native.borrow(values.length, Type.BYTES_PER_ELEMENT);
    new Type(this.native.memory.buffer, address, values.length).set(values);
    return address;
  }

  text(address) {
    const bytes = new Uint8Array(this.native.memory.buffer, address);
    return new TextDecoder().decode(bytes.subarray(0, bytes.indexOf(0)));
  }

  call(name, ...values) {
    this.results = { rows: [], frames: [], steps: [] };
    const failure = this.native[name](...values);
    if (failure) throw new Error(this.text(failure));
    return this.results;
  }
}

function numbers(Type, name, values) {
  if (!Array.isArray(values) && !ArrayBuffer.isView(values)) throw new TypeError(`${name} must be an array of numbers`);
  // A null would otherwise become 0. The library refuses NaN, and says where it is.
  return values instanceof Type ? values : Type.from(values, (value) => (typeof value === "number" ? value : NaN));
}

/** Gives an activity for each 4 s, and steps. */
export class MotionPipeline {
  /** `model` is the URL of a model file. `simd: false` runs the code for browsers without SIMD. */
  static async create({ model = beside("motion-default.model"), simd } = {}) {
    return new MotionPipeline(await Binding.open("motion", model, simd));
  }

  constructor(binding) {
    this._binding = binding;
  }

  /** Adds `xyz` (x, y, z, x, ... in g, with gravity) at the times `t` in seconds. Returns {rows, frames, steps}. */
  push(xyz, t) {
    return this._push(numbers(Float32Array, "xyz", xyz), numbers(Float64Array, "t", t), false);
  }

  /** Returns all that was held back. The next push starts a new stream. */
  finish() {
    return this._push([], [], true);
  }

  _push(xyz, t, isLast) {
    if (xyz.length !== 3 * t.length) {
      throw new RangeError(`xyz must hold 3 numbers for each time, got ${xyz.length} for ${t.length}`);
    }
    const binding = this._binding;
    return binding.call("push_motion", binding.copy(Float32Array, xyz), binding.copy(Float64Array, t), t.length, isLast);
  }
}

/** Gives a label for each 1.28 s. Times count from the start of the stream. */
export class SoundPipeline {
  /** `rate` is in Hz. The other options are those of MotionPipeline. */
  static async create({ rate, model = beside("sound-open.model"), simd } = {}) {
    if (!(rate >= 8000)) throw new RangeError(`rate must be at least 8000 Hz, got ${rate}`);
    return new SoundPipeline(await Binding.open("sound", model, simd, rate));
  }

  constructor(binding) {
    this._binding = binding;
  }

  /** Adds mono samples from -1 to 1. Returns {rows}. */
  push(samples) {
    const address = this._binding.copy(Float32Array, numbers(Float32Array, "samples", samples));
    return { rows: this._binding.call("push_sound", address, samples.length, false).rows };
  }

  /** Returns all that was held back. The next push starts a new stream. */
  finish() {
    return { rows: this._binding.call("push_sound", 0, 0, true).rows };
  }
}
