/* For effects whose keys are the sides' labels: categories, or raters. */
import type { DatasetState, SideLabels, Sides } from '../data/state.js';
import { SHARED } from '../engine/engine.js';
import type { Counts, Graph } from '../engine/graph.js';
import { meanLength } from '../engine/rankings.js';
import { eachIndex, paced, sliced, type Steps } from '../support/control.js';
import { addColumns, carryByKey, eachAlone, KeyTable } from './columns.js';
import type { Effect, Layout, Search } from './effect.js';

type Kind = 'categories' | 'raters';

/** Nothing where there is only one, since it then sets no result apart from another. */
export function severalLabels({ sides }: DatasetState, kind: Kind): SideLabels | undefined {
  const own = sides?.[kind];
  return own && own.labels.length > 1 ? own : undefined;
}

export function labelsOf({ sides }: DatasetState, kind: Kind): SideLabels {
  return (sides as Sides)[kind] as SideLabels;
}

export function sideOf({ side }: Pick<Layout, 'side'>, node: number): number {
  return side ? side[node] : node;
}

/** `columns` are those of the pairs, or of the rankings, and `record` is an index into them. */
type EntrantVisitor = (node: number, record: number, columns: Columns, entrants: number) => void;
type Columns = Pick<Graph, 'cluster' | 'time'> & { count: Counts };

/** Visits each entrant of each pair and ranking. */
export function* forEachEntrant(graph: Graph, visit: EntrantVisitor): Steps {
  const { first, second, total, cluster, time, rankings } = graph;
  const ofPairs = { count: total, cluster, time };
  yield* sliced(first.length, 20, (begin, end) => {
    for (let k = begin; k < end; k++) {
      visit(first[k], k, ofPairs, 2);
      visit(second[k], k, ofPairs, 2);
    }
  });
  if (!rankings) return;
  const { offsets, items, count } = rankings;
  yield* eachIndex(count.length, 10 * meanLength(rankings), (k) => {
    for (let at = offsets[k]; at < offsets[k + 1]; at++)
      visit(items[at], k, rankings, offsets[k + 1] - offsets[k]);
  });
}

/** How many results each side has. */
export function* resultCounts(graph: Graph): Steps<Float64Array> {
  const counts = new Float64Array(graph.itemCount);
  yield* forEachEntrant(graph, (side, k, { count }) => {
    counts[side] += count[k];
  });
  return counts;
}

/** Warm starts and checks. The key −1 is no label's. */
export function keyedBy(kind: Kind, block: string): Required<Pick<Effect, 'carry' | 'fault'>> {
  return {
    // Appending renumbers the labels, so they are matched by their text.
    carry(own, earlier, { data }) {
      const indexes = new Map(labelsOf(earlier.data, kind).labels.map((label, k) => [label, k]));
      const oldKeys = labelsOf(data, kind).labels.map((label) => indexes.get(label) ?? NaN);
      return carryByKey(own, earlier, (key) => (key < 0 ? key : oldKeys[key]));
    },

    *fault({ item, key, deviations }, _view, data) {
      yield;
      const count = severalLabels(data, kind)?.labels.length ?? 0;
      const isLabel = (label: number, k: number): boolean =>
        Number.isInteger(label) && label < count && label >= (item[k] === SHARED ? -1 : 0);
      const isSound =
        count > 0 && key.every(isLabel) && (key.length === 0 || deviations[block] > 0);
      return isSound ? undefined : `its ${kind} do not match its records`;
    },
  };
}

const REPEATS = new WeakMap<SideLabels, Uint8Array>();

/** For each entry of `members`: whether its item has more than one result under its label. */
function* repeatsIn(sides: Sides, labelOf: Uint32Array): Steps<Uint8Array> {
  const { rows, offsets, columns } = sides.members;
  const results = yield* resultCounts(sides.graph);
  const table = new KeyTable();
  const pairOf = new Uint32Array(columns.length);
  const votes = new Float64Array(columns.length);
  yield* eachIndex(rows, (60 * columns.length) / rows, (side) => {
    for (let at = offsets[side]; at < offsets[side + 1]; at++) {
      pairOf[at] = table.add(columns[at], labelOf[side]);
      votes[pairOf[at]] += results[side];
    }
  });
  return new Uint8Array(columns.length).map((_, at) => Number(votes[pairOf[at]] > 1));
}

/**
 * Each item's own deviation under each label, with one learnt variance. A single result cannot tell a
 * deviation from chance, and many such would let the variance run away, so those get no parameter.
 */
export function deviationsBy(kind: Kind, block: string, deviation: Search): Omit<Effect, 'name'> {
  return {
    ...keyedBy(kind, block),
    request: ({ data }) => severalLabels(data, kind) && { settings: {} },

    async lay(layout, _request, { data, task }) {
      const sides = data.sides as Sides;
      const labels = labelsOf(data, kind);
      const isRepeated = REPEATS.get(labels) ?? (await paced(repeatsIn(sides, labels.of), task));
      REPEATS.set(labels, isRepeated);
      const { offsets, columns } = sides.members;
      return addColumns(layout, task, (node, add) => {
        const side = sideOf(layout, node);
        for (let at = offsets[side]; at < offsets[side + 1]; at++)
          if (isRepeated[at]) add(columns[at], labels.of[side], 1);
      });
    },

    blocks: async (own) =>
      own.item.length > 0 ? [{ name: block, terms: eachAlone(own), deviation }] : [],
  };
}
