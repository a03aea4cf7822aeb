/** For each of many items, the few largest of a stream of values. */
export class LargestValues {
  readonly #heaps: Float32Array;

  constructor(
    count: number,
    readonly keep: number,
    floor: number,
  ) {
    this.#heaps = new Float32Array(count * keep).fill(floor);
  }

  offer(item: number, value: number): void {
    const heaps = this.#heaps;
    const root = item * this.keep;
    if (!(value > heaps[root])) return;
    let at = 0;
    for (let child = 1; child < this.keep; child = 2 * at + 1) {
      if (child + 1 < this.keep && heaps[root + child + 1] < heaps[root + child]) child++;
      if (value <= heaps[root + child]) break;
      heaps[root + at] = heaps[root + child];
      at = child;
    }
    heaps[root + at] = value;
  }

  least(item: number): number {
    return this.#heaps[item * this.keep];
  }
}
