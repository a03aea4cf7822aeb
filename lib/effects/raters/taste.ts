/*
 * An item's own deviation for each rater. It caps what one rater can say of an item, however often
 * they vote, and so it is what stops ballot stuffing.
 */
import type { Sides } from '../../data/state.js';
import { paced, sliced, type Steps } from '../../support/control.js';
import { addColumns, eachAlone, KeyTable } from '../columns.js';
import type { Effect, Search } from '../effect.js';
import { forEachEntrant, keyedBy, labelsOf, severalLabels, sideOf } from '../labels.js';

/** At `least`, a rater still counts for no more than about 400 votes on an item. */
const DEVIATION: Search = { start: 0.3, least: 0.1, most: 10, usual: 1 };

const REPEATS = new WeakMap<Sides, Uint8Array>();

/**
 * For each entry of `members`: whether its rater voted on its item more than once. In a single vote,
 * taste cannot be told from chance, so it needs no parameter.
 */
function* repeatsIn(sides: Sides, raterOf: Uint32Array): Steps<Uint8Array> {
  const { rows, offsets, columns } = sides.members;
  const table = new KeyTable();
  const pairOf = new Uint32Array(columns.length);
  yield* sliced(rows, (60 * columns.length) / rows, (begin, end) => {
    for (let side = begin; side < end; side++) {
      for (let at = offsets[side]; at < offsets[side + 1]; at++)
        pairOf[at] = table.add(columns[at], raterOf[side]);
    }
  });
  const votes = new Float64Array(table.count);
  yield* forEachEntrant(sides.graph, (side, count) => {
    for (let at = offsets[side]; at < offsets[side + 1]; at++) votes[pairOf[at]] += count;
  });
  return new Uint8Array(columns.length).map((_, at) => Number(votes[pairOf[at]] > 1));
}

export const taste: Effect = {
  name: 'taste',
  ...keyedBy('raters'),
  request: ({ data }) => severalLabels(data, 'raters') && { settings: {} },

  async lay(layout, _request, { data, task }) {
    const sides = data.sides as Sides;
    const { of } = labelsOf(data, 'raters');
    const isRepeated = REPEATS.get(sides) ?? (await paced(repeatsIn(sides, of), task));
    REPEATS.set(sides, isRepeated);
    const { offsets, columns } = sides.members;
    return addColumns(layout, task, (node, add) => {
      const side = sideOf(layout, node);
      for (let at = offsets[side]; at < offsets[side + 1]; at++)
        if (isRepeated[at]) add(columns[at], of[side], 1);
    });
  },

  blocks: async (own) =>
    own.item.length > 0 ? [{ name: 'taste', terms: eachAlone(own), deviation: DEVIATION }] : [],
};
