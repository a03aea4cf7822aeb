/* Who is linked to whom, and each item's results: for the JavaScript engine, and to check a saved model. */
import { eachIndex, sliced, type Steps } from '../../support/control.js';
import { UnionFind } from '../../support/union-find.js';
import type { Survey } from '../engine.js';
import type { Graph } from '../graph.js';
import { meanLength, Places } from '../rankings.js';
import { startsPair } from '../records.js';

/** An entrant wins the share of the others that it beat. */
function tallyRanking(
  place: Places,
  ranking: number,
  wins: Float64Array,
  losses: Float64Array,
): void {
  const { items, count } = place.rankings;
  place.start(ranking);
  while (place.next()) {
    const { first, length, begin, end } = place;
    const halves = place.stages > 0 ? 2 * length - begin - end - 1 : 0;
    const won = count[ranking] * (halves / (2 * length - 2));
    for (let entry = first + begin; entry < first + end; entry++) {
      wins[items[entry]] += won;
      losses[items[entry]] += count[ranking] - won;
    }
  }
}

export function* surveyOf(graph: Graph): Steps<Survey> {
  const { itemCount, first, second, total } = graph;
  const wins = new Float64Array(itemCount);
  const losses = new Float64Array(itemCount);
  const sets = new UnionFind(itemCount);
  let comparisonCount = 0;
  let pairCount = 0;
  yield* sliced(first.length, 12, (begin, end) => {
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
    yield* eachIndex(count.length, 20 * meanLength(graph.rankings), (ranking) => {
      tallyRanking(place, ranking, wins, losses);
      comparisonCount += count[ranking];
      for (let entry = offsets[ranking] + 1; entry < offsets[ranking + 1]; entry++) {
        sets.join(items[entry - 1], items[entry]);
      }
    });
  }
  const components = sets.components((item) => wins[item] + losses[item] !== 0);
  return { ...components, wins, losses, comparisonCount, pairCount };
}
