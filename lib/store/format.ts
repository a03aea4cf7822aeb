/* The saved-model format, which docs/model-format.md specifies. */
import type { DatasetState } from '../data/state.js';
import type { FitState } from '../fitted/fit-state.js';
import { CareRankError } from '../support/errors.js';

export interface Saved {
  data: DatasetState;
  fit: FitState;
}

export const MAGIC = 'CARERANK';
export const VERSION = 3;
/** Byte offsets in the preamble, after the magic. */
export const PREAMBLE = { version: 8, headerBytes: 12, fileBytes: 16, end: 24 } as const;
export const CHECKSUM = { algorithm: 'sha256', bytes: 32 } as const;

export const SCALARS = [
  'lambda',
  'tau',
  'tolerance',
  'objective',
  'kktResidual',
  'comparisonCount',
] as const;
export const CROSS_VALIDATION_FIELDS = ['lambda', 'tau', 'heldOutLoss', 'supportSize'] as const;

export function damaged(cause: string): CareRankError {
  return new CareRankError('MODEL_DAMAGED', `The saved model is damaged: ${cause}.`);
}

const PIECE_BYTES = 1 << 20;

/** The array's own memory as bytes, a millisecond of hashing at a time. */
export function* piecesOf(array: ArrayBufferView): Iterable<Uint8Array> {
  const { buffer, byteOffset, byteLength } = array;
  for (let at = 0; at < byteLength; at += PIECE_BYTES) {
    yield new Uint8Array(buffer, byteOffset + at, Math.min(PIECE_BYTES, byteLength - at));
  }
}
