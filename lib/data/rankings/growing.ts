import { doubled } from '../../engine/sparse.js';

export function grown<T extends { set(values: ArrayLike<number>): void }>(
  old: ArrayLike<number>,
  larger: T,
): T {
  larger.set(old);
  return larger;
}

/** A list of numbers outside the JavaScript heap, whose length is not known beforehand. */
export class Growing<Values extends Uint32Array | Float64Array> {
  length = 0;
  /** With room to spare at the end. */
  values: Values;

  constructor(type: new (length: number) => Values) {
    this.values = new type(16);
  }

  push(value: number): void {
    if (this.length === this.values.length) this.values = doubled(this.values);
    this.values[this.length++] = value;
  }

  /** Not a copy. */
  view(): Values {
    return this.values.subarray(0, this.length) as Values;
  }
}
