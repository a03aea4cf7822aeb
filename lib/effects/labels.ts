/* For effects whose keys are the sides' labels: categories, or raters. */
import type { DatasetState, SideLabels, Sides } from '../data/state.js';
import { SHARED } from '../engine/engine.js';
import type { Graph } from '../engine/graph.js';
import { sliced, type Steps } from '../support/control.js';
import { KeyTable } from './columns.js';
import type { Effect, Layout } from './effect.js';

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

/** Visits each entrant of each record or ranking, with how often that occurred and its entrants. */
export function* forEachEntrant(
  graph: Graph,
  visit: (node: number, count: number, entrants: number, cluster: number) => void,
): Steps {
  const { first, second, total, cluster, rankings } = graph;
  yield* sliced(first.length, 20, (begin, end) => {
    for (let k = begin; k < end; k++) {
      visit(first[k], total[k], 2, cluster ? cluster[k] : 0);
      visit(second[k], total[k], 2, cluster ? cluster[k] : 0);
    }
  });
  if (!rankings) return;
  const { offsets, items, count } = rankings;
  yield* sliced(count.length, (10 * items.length) / count.length, (begin, end) => {
    for (let k = begin; k < end; k++) {
      for (let at = offsets[k]; at < offsets[k + 1]; at++)
        visit(items[at], count[k], offsets[k + 1] - offsets[k], rankings.cluster?.[k] ?? 0);
    }
  });
}

/** Warm starts and checks. A negative key is no label's. */
export function keyedBy(kind: Kind): Required<Pick<Effect, 'carry' | 'fault'>> {
  return {
    // Appending renumbers the labels, so they are matched by their text.
    *carry({ first, item, key }, earlier, carry, { data }) {
      const indexes = new Map(labelsOf(earlier.data, kind).labels.map((label, k) => [label, k]));
      const oldKeys = labelsOf(data, kind).labels.map((label) => indexes.get(label) ?? NaN);
      const table = yield* KeyTable.of(earlier.own);
      yield* sliced(item.length, 60, (begin, end) => {
        for (let k = begin; k < end; k++) {
          const owner = item[k] === SHARED ? SHARED : earlier.itemOf[item[k]];
          const match = table.find(owner, key[k] < 0 ? key[k] : oldKeys[key[k]]);
          if (match >= 0) carry(first + k, earlier.own.first + match);
        }
      });
    },

    *fault({ key }, _view, data) {
      yield;
      const count = severalLabels(data, kind)?.labels.length ?? 0;
      const isSound = count > 0 && key.every((label) => Number.isInteger(label) && label < count);
      return isSound ? undefined : `its ${kind} do not match its records`;
    },
  };
}
