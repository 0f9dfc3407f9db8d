// Jigsaw for web apps. docs/guides/web.md describes each name.
export { MotionPipeline, SoundPipeline } from "./pipelines.js";
export { Recording } from "./recording.js";
export { Session } from "./session.js";
export { Uploader } from "./uploader.js";
