// Runs on the audio thread, and hands the microphone's samples to the page in blocks.
/* global sampleRate */
const BLOCK = 8192;

class Blocks extends AudioWorkletProcessor {
  constructor() {
    super();
    this.samples = new Float32Array(BLOCK);
    this.count = 0;
  }

  process([[channel = []]]) {
    for (const sample of channel) {
      this.samples[this.count++] = sample;
      if (this.count < BLOCK) continue;
      // Timed here, since a busy page receives it late.
      this.port.postMessage({ samples: this.samples, start: Date.now() / 1000 - BLOCK / sampleRate });
      this.count = 0;
    }
    return true;
  }
}

registerProcessor("jigsaw-blocks", Blocks);
