export { decodeModel, encodeModel } from './bytes.js';
export { loadModel, saveModel } from './file.js';
export type { Saved } from './format.js';
