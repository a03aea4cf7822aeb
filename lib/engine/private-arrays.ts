/*
 * Large arrays for our own use. The addon's are on huge pages, which are many times quicker than
 * V8's to touch for the first time and to free.
 */
import { fromAddon } from './addon.js';

type TypedArray = NodeJS.TypedArray;

export interface ArrayType<T> {
  new (length: number): T;
  new (buffer: ArrayBuffer, offset?: number, length?: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** By the tag, since the constructor may be a subclass such as Buffer, or of another realm. */
export function typeOf<T extends TypedArray>(array: T): ArrayType<T> {
  return globalThis[array[Symbol.toStringTag]] as unknown as ArrayType<T>;
}

function allocate(bytes: number): ArrayBuffer {
  return fromAddon((addon) => addon.allocate(bytes)) ?? new ArrayBuffer(bytes);
}

/** Holds anything at all until it is written. */
export function unfilled<T>(type: ArrayType<T>, length: number): T {
  return new type(allocate(length * type.BYTES_PER_ELEMENT));
}

const aligned = (bytes: number): number => Math.ceil(bytes / 8) * 8;

/** The copies share one buffer, because each large allocation can set off a garbage collection. */
export function copiesOf(arrays: TypedArray[]): TypedArray[] {
  const buffer = allocate(arrays.reduce((sum, array) => sum + aligned(array.byteLength), 0));
  let offset = 0;
  return arrays.map((array) => {
    const copy = new (typeOf(array))(buffer, offset, array.length);
    offset += aligned(array.byteLength);
    (copy as Float64Array).set(array as Float64Array);
    return copy;
  });
}
