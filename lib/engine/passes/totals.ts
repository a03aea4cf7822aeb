import { inSlices, type Control } from '../../support/control.js';
import type { Graph } from '../graph.js';
import { forEachRanking, Places, weightOf } from '../rankings.js';

export interface Totals {
  /** Σ w·N and Σ w²·N, with the rankings' counts. */
  weight: number;
  squaredWeight: number;
  /** Σ w²·(S − Q), and the like for rankings, by which ties lower the gradient's variance. */
  tieVariance: number;
}

/**
 * Half the trace that a ranking's ties take from that variance, where scores are equal. The g tied
 * entrants are a sample without replacement from the m that remain, which takes (g − 1)/m a stage.
 */
function tieVarianceOf(place: Places, ranking: number): number {
  let lost = 0;
  place.start(ranking);
  while (place.next()) {
    lost += (place.stages * (place.end - place.begin - 1)) / (place.length - place.begin);
  }
  return lost / 2;
}

export async function totalsOf(graph: Graph, control: Control): Promise<Totals> {
  const totals = { weight: 0, squaredWeight: 0, tieVariance: 0 };
  const add = (w: number, count: number, ties: number): void => {
    totals.weight += w * count;
    totals.squaredWeight += w * w * count;
    totals.tieVariance += w * w * ties;
  };
  const { weight, total, wins, squares, rankings } = graph;
  await inSlices(control, total.length, 4, (begin, end) => {
    for (let k = begin; k < end; k++) add(weight ? weight[k] : 1, total[k], wins[k] - squares[k]);
  });
  if (!rankings) return totals;
  const place = new Places(rankings);
  await forEachRanking(rankings, 8, control, (k) => {
    add(weightOf(rankings, k), rankings.count[k], rankings.count[k] * tieVarianceOf(place, k));
  });
  return totals;
}
