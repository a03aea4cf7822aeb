import { constants } from 'node:buffer';
import { types } from 'node:util';
import { checkLimit, invalidOption } from '../support/options.js';
import { decode } from './decode.js';
import { encode } from './encode.js';
import type { Saved } from './format.js';

export function encodeModel(saved: Saved): Uint8Array {
  const pieces = [...encode(saved)].filter((piece) => piece !== undefined);
  const size = pieces.reduce((sum, piece) => sum + piece.length, 0);
  checkLimit('the bytes of a model in one array (save has none)', size, constants.MAX_LENGTH);
  const bytes = new Uint8Array(size);
  let at = 0;
  for (const piece of pieces) {
    bytes.set(piece, at);
    at += piece.length;
  }
  return bytes;
}

/** The result shares no memory with `source`. */
export function decodeModel(source: Uint8Array | ArrayBuffer): Saved {
  if (!types.isUint8Array(source) && !types.isAnyArrayBuffer(source)) {
    throw invalidOption('bytes', 'a Uint8Array or an ArrayBuffer', source);
  }
  // A detached buffer has no length, and cannot be viewed.
  const bytes = types.isUint8Array(source)
    ? source
    : new Uint8Array(source.byteLength ? source : []);
  const steps = decode(bytes.length);
  for (let at = 0; ;) {
    const step = steps.next();
    if (step.done) return step.value;
    step.value?.set(bytes.subarray(at, at + step.value.length));
    at += step.value?.length ?? 0;
  }
}
