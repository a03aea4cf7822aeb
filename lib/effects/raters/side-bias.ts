/* Each rater's lean to the side shown as a, in log-odds, about a lean that all have in common. */
import type { Sides } from '../../data/state.js';
import { SHARED } from '../../engine/engine.js';
import { addColumns, eachAlone } from '../columns.js';
import type { Effect, Search } from '../effect.js';
import { keyedBy, labelsOf, severalLabels, sideOf } from '../labels.js';

const DEVIATION: Search = { start: 0.3, least: 0.05, most: 10, usual: 1 };
const COMMON_DEVIATION = 1;
/** The common lean's key. It is the first parameter. */
export const COMMON = -1;

/** Where one side always wins, the sides were named after the result, and say nothing of a lean. */
function bothSidesWin({ graph, positions }: Sides): boolean {
  const winners = new Set<number>();
  for (let k = 0; positions && k < graph.first.length; k++) {
    if (graph.wins[k] > graph.total[k] / 2) winners.add(positions[graph.first[k]]);
    if (graph.wins[k] < graph.total[k] / 2) winners.add(positions[graph.second[k]]);
    if (winners.has(1) && winners.has(-1)) return true;
  }
  return false;
}

export const sideBias: Effect = {
  name: 'side bias',
  ...keyedBy('raters', 'bias'),
  request: ({ data }) =>
    severalLabels(data, 'raters') && bothSidesWin(data.sides as Sides)
      ? { settings: {} }
      : undefined,

  lay(layout, _request, { data, task }) {
    const { of } = labelsOf(data, 'raters');
    const { positions } = data.sides as Sides;
    return addColumns(layout, task, (node, add) => {
      const side = sideOf(layout, node);
      const half = (positions?.[side] ?? 0) / 2;
      if (half === 0) return;
      add(SHARED, COMMON, half);
      add(SHARED, of[side], half);
    });
  },

  blocks: async (own) => [
    { name: 'common', terms: eachAlone(own, 0, 1), deviation: COMMON_DEVIATION },
    { name: 'bias', terms: eachAlone(own, 1), deviation: DEVIATION },
  ],
};
