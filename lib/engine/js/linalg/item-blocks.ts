import { inSlices, type Control } from '../../../support/control.js';
import { sortByKey, range, positionsIn } from '../../../support/sort.js';
import { SHARED, type Hierarchy, type Sparse } from '../../engine.js';
import { doubled, toOffsets } from '../../sparse.js';
import { NONE } from './laplacian.js';

type PairVisitor = (a: number, b: number, product: number) => void;

/**
 * Z'·diag(weights)·Z + P within each item, and its factors L·D·L'. A matrix is one value for each slot
 * of their pattern, and the slots of the diagonal come first.
 */
export class ItemBlocks {
  readonly size: number;
  /** The parameters in their order of elimination, and each one's place in that. */
  readonly #order: Uint32Array;
  readonly #turnOf: Uint32Array;
  /** In turn t, L has entries for the parameters later[offsets[t] … offsets[t + 1]), by turn. */
  readonly #offsets: Uint32Array;
  #later = new Uint32Array(0);
  #ofPrior = new Float64Array(0);

  private constructor(
    readonly owners: Uint32Array,
    readonly map: Sparse,
  ) {
    this.size = owners.length;
    this.#order = new Uint32Array(this.size);
    this.#turnOf = new Uint32Array(this.size);
    this.#offsets = new Uint32Array(this.size + 1);
  }

  /** `asked` has any rows, beside the hierarchy's, that `squares` will be given. */
  static async of(
    { owners, map, blocks }: Hierarchy,
    control: Control,
    asked: Sparse[] = [],
  ): Promise<ItemBlocks> {
    const pattern = new ItemBlocks(owners, map);
    const parts = [map, ...blocks.map(({ terms }) => terms), ...asked];
    const turnOf = pattern.#turnOf;
    async function forEachLink(visit: (a: number, b: number) => void): Promise<void> {
      const ifLink: PairVisitor = (a, b) => {
        if (a !== b) visit(a, b);
      };
      for (const part of parts.filter(({ offsets }) => offsets)) {
        await inSlices(control, part.rows, 30, (begin, end) => {
          for (let row = begin; row < end; row++) pattern.#forEachPair(part, row, ifLink);
        });
      }
    }
    const degrees = new Uint32Array(owners.length);
    await forEachLink((a, b) => {
      degrees[a]++;
      degrees[b]++;
    });
    const classOf = (parameter: number): number => 31 - Math.clz32(degrees[parameter] | 2);
    pattern.#order.set(await sortByKey(range(owners.length).reverse(), classOf, 32, control));
    turnOf.set(positionsIn(pattern.#order, owners.length));
    const starts = new Uint32Array(owners.length + 2);
    await forEachLink((a, b) => starts[Math.min(turnOf[a], turnOf[b]) + 1]++);
    toOffsets(starts);
    const given = new Uint32Array(starts[owners.length + 1]);
    await forEachLink((a, b) => {
      given[starts[Math.min(turnOf[a], turnOf[b]) + 1]++] = Math.max(turnOf[a], turnOf[b]);
    });
    await pattern.#fillIn(starts, given, control);
    pattern.#ofPrior = new Float64Array(pattern.size + pattern.#offsets[pattern.size]);
    for (const { terms, precision } of blocks) {
      await pattern.#addSquares(terms, () => precision, pattern.#ofPrior, control);
    }
    return pattern;
  }

  /** r'·matrix·r, for each row r. */
  async squares(part: Sparse, matrix: Float64Array, control: Control): Promise<Float64Array> {
    const sums = new Float64Array(part.rows);
    let row = 0;
    const add: PairVisitor = (a, b, product) => {
      sums[row] += (a === b ? 1 : 2) * product * matrix[this.#slotOf(a, b)];
    };
    await inSlices(control, part.rows, 30, (_begin, end) => {
      for (; row < end; row++) this.#forEachPair(part, row, add);
    });
    return sums;
  }

  /** D⁻¹ and L. A parameter without a pivot is left out. */
  async factor(weightOf: (node: number) => number, control: Control): Promise<Float64Array> {
    const matrix = this.#ofPrior.slice();
    await this.#addSquares(this.map, weightOf, matrix, control);
    const [offsets, later, links] = [this.#offsets, this.#later, matrix.subarray(this.size)];
    await inSlices(control, this.size, 20, (begin, end) => {
      for (let turn = begin; turn < end; turn++) {
        const own = this.#order[turn];
        matrix[own] = matrix[own] > 0 ? 1 / matrix[own] : 0;
        for (let i = offsets[turn]; i < offsets[turn + 1]; i++) {
          const ratio = links[i] * matrix[own];
          for (let j = i; j < offsets[turn + 1]; j++) {
            matrix[this.#slotOf(later[i], later[j])] -= ratio * links[j];
          }
          links[i] = ratio;
        }
      }
    });
    return matrix;
  }

  /** The inverse's entries in the pattern. */
  async inverse(factors: Float64Array, control: Control): Promise<Float64Array> {
    const [offsets, later, ratios] = [this.#offsets, this.#later, factors.subarray(this.size)];
    const entries = new Float64Array(factors.length);
    await inSlices(control, this.size, 20, (begin, end) => {
      for (let turn = this.size - 1 - begin; turn >= this.size - end; turn--) {
        let own = factors[this.#order[turn]];
        for (let i = offsets[turn]; i < offsets[turn + 1]; i++) {
          let entry = 0;
          for (let j = offsets[turn]; j < offsets[turn + 1]; j++) {
            entry -= ratios[j] * entries[this.#slotOf(later[i], later[j])];
          }
          entries[this.size + i] = entry;
          own -= ratios[i] * entry;
        }
        entries[this.#order[turn]] = own;
      }
    });
    return entries;
  }

  /** y = matrix⁻¹·x */
  solve(factors: Float64Array, x: Float64Array, y: Float64Array, width: number): void {
    const [order, offsets, later] = [this.#order, this.#offsets, this.#later];
    const ratios = factors.subarray(this.size);
    y.set(x.subarray(0, this.size * width));
    for (let turn = 0; turn < this.size; turn++) {
      const own = order[turn] * width;
      for (let i = offsets[turn]; i < offsets[turn + 1]; i++) {
        for (let k = 0; k < width; k++) y[later[i] * width + k] -= ratios[i] * y[own + k];
      }
    }
    for (let turn = this.size - 1; turn >= 0; turn--) {
      const own = order[turn] * width;
      for (let k = 0; k < width; k++) y[own + k] *= factors[order[turn]];
      for (let i = offsets[turn]; i < offsets[turn + 1]; i++) {
        for (let k = 0; k < width; k++) y[own + k] -= ratios[i] * y[later[i] * width + k];
      }
    }
  }

  /** matrix += Σ weightOf(row)·r·r', over the rows r of one of the parts. */
  #addSquares(
    part: Sparse,
    weightOf: (row: number) => number,
    matrix: Float64Array,
    control: Control,
  ): Promise<void> {
    let weight = 0;
    const add: PairVisitor = (a, b, product) => {
      matrix[this.#slotOf(a, b)] += weight * product;
    };
    return inSlices(control, part.rows, 30, (begin, end) => {
      for (let row = begin; row < end; row++) {
        weight = weightOf(row);
        this.#forEachPair(part, row, add);
      }
    });
  }

  #forEachPair(part: Sparse, row: number, visit: PairVisitor): void {
    if (!part.offsets) return visit(row, row, 1);
    const { offsets, columns, values } = part;
    for (let i = offsets[row]; i < offsets[row + 1]; i++) {
      const a = columns[i];
      visit(a, a, values[i] * values[i]);
      for (let j = offsets[row]; j < i && this.owners[a] !== SHARED; j++) {
        const b = columns[j];
        if (a !== b && this.owners[a] === this.owners[b]) visit(a, b, values[i] * values[j]);
      }
    }
  }

  #slotOf(a: number, b: number): number {
    if (a === b) return a;
    const early = Math.min(this.#turnOf[a], this.#turnOf[b]);
    const late = Math.max(this.#turnOf[a], this.#turnOf[b]);
    let low = this.#offsets[early];
    for (let high = this.#offsets[early + 1] - 1; low < high;) {
      const middle = (low + high) >>> 1;
      if (this.#turnOf[this.#later[middle]] < late) low = middle + 1;
      else high = middle;
    }
    return this.size + low;
  }

  #fillIn(starts: Uint32Array, given: Uint32Array, control: Control): Promise<void> {
    const offsets = this.#offsets;
    const firstChild = new Int32Array(this.size).fill(NONE);
    const nextChild = new Int32Array(this.size);
    return inSlices(control, this.size, 100, (begin, end) => {
      for (let turn = begin; turn < end; turn++) {
        let turns: number[] = [];
        for (let at = starts[turn]; at < starts[turn + 1]; at++) turns.push(given[at]);
        for (let child = firstChild[turn]; child !== NONE; child = nextChild[child]) {
          for (let at = offsets[child] + 1; at < offsets[child + 1]; at++) {
            turns.push(this.#turnOf[this.#later[at]]);
          }
        }
        if (turns.length > 1) {
          turns = [...new Set(turns)].sort((a, b) => a - b);
          nextChild[turn] = firstChild[turns[0]];
          firstChild[turns[0]] = turn;
        }
        offsets[turn + 1] = offsets[turn] + turns.length;
        while (this.#later.length < offsets[turn + 1]) this.#later = doubled(this.#later);
        for (let k = 0; k < turns.length; k++)
          this.#later[offsets[turn] + k] = this.#order[turns[k]];
      }
    });
  }
}
