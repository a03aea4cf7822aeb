import { inSlices, type Control } from '../../../support/control.js';
import type { Survey } from '../../engine.js';
import type { Graph } from '../../graph.js';
import { forEachRanking, Places, tallyRanking } from '../../rankings.js';
import { startsPair } from './graph-data.js';
import { UnionFind } from '../../../support/union-find.js';

export async function survey({ graph }: { graph: Graph }, control: Control): Promise<Survey> {
  const { itemCount, first, second, total } = graph;
  const wins = new Float64Array(itemCount);
  const losses = new Float64Array(itemCount);
  const sets = new UnionFind(itemCount);
  let comparisonCount = 0;
  let pairCount = 0;
  await inSlices(control, first.length, 12, (begin, end) => {
    let comparisons = 0;
    for (let record = begin; record < end; record++) {
      const won = graph.wins[record];
      const lost = total[record] - won;
      wins[first[record]] += won;
      losses[first[record]] += lost;
      wins[second[record]] += lost;
      losses[second[record]] += won;
      comparisons += total[record];
      if (!startsPair(graph, record)) continue;
      pairCount++;
      sets.join(first[record], second[record]);
    }
    comparisonCount += comparisons;
  });
  if (graph.rankings) {
    const { offsets, items, count } = graph.rankings;
    const place = new Places(graph.rankings);
    await forEachRanking(graph.rankings, 20, control, (ranking) => {
      tallyRanking(place, ranking, { wins, losses });
      comparisonCount += count[ranking];
      for (let entry = offsets[ranking] + 1; entry < offsets[ranking + 1]; entry++) {
        sets.join(items[entry - 1], items[entry]);
      }
    });
  }
  const components = sets.components((item) => wins[item] + losses[item] !== 0);
  return { ...components, wins, losses, comparisonCount, pairCount };
}
