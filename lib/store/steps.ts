/*
 * Encoding and decoding are generators, so that one piece of code serves both the calls that block
 * and those that must not. They yield bytes to write or to fill, or nothing where they may pause.
 */
import type { Control } from '../support/control.js';

export type Steps<Result = void> = Generator<Uint8Array | undefined, Result, void>;

const PIECE_BYTES = 1 << 20;
const SLICE_LENGTH = 1 << 13;

/** The array's own memory as bytes, a millisecond of hashing at a time. */
export function* piecesOf({
  buffer,
  byteOffset,
  byteLength,
}: ArrayBufferView): Iterable<Uint8Array> {
  for (let at = 0; at < byteLength; at += PIECE_BYTES) {
    yield new Uint8Array(buffer, byteOffset + at, Math.min(PIECE_BYTES, byteLength - at));
  }
}

/** Runs `body` over [0, count), pausing between slices. `width` is the values read per index. */
export function* sliced(
  count: number,
  body: (begin: number, end: number) => void,
  width = 1,
): Steps {
  const step = Math.ceil(SLICE_LENGTH / Math.max(1, width));
  for (let begin = 0; begin < count; begin += step) {
    body(begin, Math.min(count, begin + step));
    yield;
  }
}

/** Runs steps that yield no bytes. */
export function atOnce<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** The same, letting the event loop turn. */
export async function paced<Result>(steps: Steps<Result>, control: Control): Promise<Result> {
  for (;;) {
    await control.pace();
    const step = steps.next();
    if (step.done) return step.value;
  }
}
