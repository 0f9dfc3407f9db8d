import { SoundPipeline } from "./pipelines.js";

// Processing for calls would remove the very sounds that are to be named.
const UNPROCESSED = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };
const MAX_DRIFT_S = 1;
const CAUSES = {
  NotAllowedError: "Microphone access was refused. Allow it in the site's settings.",
  NotFoundError: "This device has no microphone.",
  NotReadableError: "The microphone cannot be opened. Another app may be using it.",
};

export async function senseSound({ signal, give, warn }) {
  // Made during the tap, or it would stay suspended. It keeps the hardware's rate, as some browsers demand.
  const context = new AudioContext();
  let stream;
  function release() {
    stream?.getTracks().forEach((track) => track.stop());
    if (context.state !== "closed") context.close();
  }
  signal.addEventListener("abort", release);
  try {
    stream = await navigator.mediaDevices.getUserMedia({ audio: UNPROCESSED });
    const pipeline = await SoundPipeline.create({ rate: context.sampleRate });
    await context.audioWorklet.addModule(new URL("microphone-worklet.js", import.meta.url));
    if (signal.aborted) release();
    else listen(context, stream, pipeline, { signal, give, warn });
  } catch (error) {
    release();
    throw new Error(CAUSES[error.name] ?? error.message);
  }
}

function listen(context, stream, pipeline, { signal, give, warn }) {
  const [track] = stream.getAudioTracks();
  let origin = null; // when the stream began, in seconds since 1970
  let heardS = 0;

  function giveRows({ rows }) {
    if (rows.length) give({ rows: rows.map((row) => ({ ...row, start: origin + row.start, end: origin + row.end })) });
  }

  function endStream() {
    giveRows(pipeline.finish());
    origin = null;
    heardS = 0;
  }

  function onBlock({ data: { samples, start } }) {
    // During a call the track is muted and gives zeros, which are no silence.
    if (signal.aborted || document.hidden || track.muted || track.readyState === "ended") return endStream();
    if (origin !== null && Math.abs(origin + heardS - start) > MAX_DRIFT_S) endStream();
    origin ??= start;
    heardS += samples.length / context.sampleRate;
    giveRows(pipeline.push(samples));
  }

  function followPage() {
    if (document.hidden) endStream();
    // iOS may refuse to resume until the next tap.
    (document.hidden ? context.suspend() : context.resume()).catch(() => {});
  }

  const mono = { numberOfOutputs: 1, channelCount: 1, channelCountMode: "explicit" };
  const blocks = new AudioWorkletNode(context, "jigsaw-blocks", mono);
  blocks.port.onmessage = onBlock;
  // The node's output is silent. It is connected because a browser may run only what leads to the speaker.
  context.createMediaStreamSource(stream).connect(blocks).connect(context.destination);
  track.addEventListener("ended", () => warn("The microphone was taken away. Stop, and start again."), { signal });
  document.addEventListener("visibilitychange", followPage, { signal });
  document.addEventListener("click", followPage, { signal });
  signal.addEventListener("abort", endStream);
  followPage();
}
