type Numbers = Uint32Array | Float64Array;

/** A list of numbers outside the JavaScript heap, whose length is not known beforehand. */
export class Growing<Values extends Numbers> {
  length = 0;
  /** With room to spare at the end. */
  values: Values;
  readonly #type: new (length: number) => Values;

  constructor(type: new (length: number) => Values) {
    this.#type = type;
    this.values = new type(16);
  }

  push(value: number): void {
    if (this.length === this.values.length) {
      const larger = new this.#type(2 * this.length);
      larger.set(this.values);
      this.values = larger;
    }
    this.values[this.length++] = value;
  }

  /** Not a copy. */
  view(): Values {
    return this.values.subarray(0, this.length) as Values;
  }
}
