/* Numbers the distinct sides as rows come. The rows then fold as if each side were an item. */
import { eachIndex, type Steps } from '../../support/control.js';
import { LIMITS } from '../../support/limits.js';
import { checkLimit } from '../../support/options.js';
import { sortRange } from '../../support/sort.js';
import { NameTable, cellIn, NOT_FOUND } from '../names/name-table.js';
import { Registry } from '../names/names.js';
import { Growing } from '../rankings/growing.js';
import type { Sides } from '../state.js';

export const LABEL_KINDS = ['categories', 'raters'] as const;
type LabelKind = (typeof LABEL_KINDS)[number];
/** What a row, and the option that names its field, call each kind. */
export const LABEL_FIELDS = { categories: 'category', raters: 'rater' } as const;

/** A row's labels. */
export interface Labelled {
  category?: string;
  rater?: string;
}

/** Where a side's words hold what. Its members come last, in increasing order. */
export const WORD = { categories: 0, raters: 1, position: 2, members: 3 } as const;

export class SideTable {
  readonly words = new Growing(Uint32Array);
  /** Side s has the words from `starts[s]` to `starts[s + 1]`. */
  readonly starts = new Growing(Uint32Array);
  readonly labels: Partial<Record<LabelKind, Registry>> = {};
  readonly #side = new Uint32Array(WORD.members + LIMITS.teamSize);
  /** A side's name is the bytes of its words. */
  readonly #numbers = new NameTable();
  readonly #name = cellIn(new Uint8Array(this.#side.buffer));

  /** `fields` has an entry for each kind of label that the rows have. */
  constructor(readonly fields: Labelled = {}) {
    this.starts.push(0);
    for (const kind of LABEL_KINDS) {
      if (fields[LABEL_FIELDS[kind]]) this.labels[kind] = new Registry(kind, LIMITS.clusters);
    }
  }

  /** Each item alone, under its own index, so that rows folded before the first team still hold. */
  static ofItems(count: number): SideTable {
    const table = new SideTable();
    for (let item = 0; item < count; item++) table.sideOf([item], 0);
    return table;
  }

  /** Takes up a Dataset's sides, under their own indexes. */
  *resume({ members, categories, raters, positions }: Sides): Steps {
    const { rows, offsets, columns } = members;
    yield* eachIndex(rows, 200, (side) => {
      const category = categories?.labels[categories.of[side]];
      this.label({ category, rater: raters?.labels[raters.of[side]] });
      this.sideOf(columns.subarray(offsets[side], offsets[side + 1]), positions?.[side] ?? 0);
    });
  }

  get size(): number {
    return this.starts.length - 1;
  }

  /** For the sides that are asked for next. */
  label({ category = '', rater = '' }: Labelled): void {
    this.#side[WORD.categories] = this.labels.categories?.intern(category) ?? 0;
    this.#side[WORD.raters] = this.labels.raters?.intern(rater) ?? 0;
  }

  /** `position` is 1 for a, −1 for b, or 0. Only a rater can favour one. */
  sideOf(members: ArrayLike<number>, position: number): number {
    const side = this.#side;
    const length = WORD.members + members.length;
    side[WORD.position] = 1 + (this.labels.raters ? position : 0);
    for (let k = 0; k < members.length; k++) side[WORD.members + k] = members[k];
    sortRange(side, WORD.members, length);
    this.#name.bounds[1] = length * side.BYTES_PER_ELEMENT;
    const known = this.#numbers.find(this.#name);
    if (known !== NOT_FOUND) return known;
    checkLimit('distinct sides', this.size + 1, LIMITS.nodes);
    this.#numbers.add(this.#name, 0, this.size);
    for (let k = 0; k < length; k++) this.words.push(side[k]);
    this.starts.push(this.words.length);
    return this.size - 1;
  }
}
