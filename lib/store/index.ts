export { decodeModel } from './decode.js';
export { encodeModel } from './encode.js';
export { loadModel, saveModel } from './file.js';
export type { Saved } from './format.js';
