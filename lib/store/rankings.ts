/* The rankings of a saved model: their sections, and the checks on them. */
import type { Graph, Rankings } from '../engine/graph.js';
import { meanLength, Places, tallyRanking } from '../engine/rankings.js';
import { sliced, type Steps } from '../support/control.js';
import { LIMITS } from '../support/limits.js';
import { damaged, type Header, type RankingSections, type RankingsHeader } from './format.js';

export function rankingsHeader({ count, items, weight }: Rankings): RankingsHeader {
  return { count: count.length, entries: items.length, weighted: weight !== undefined };
}

export function rankingSections(rankings: Partial<Rankings> = {}): RankingSections {
  return {
    rankingOffsets: rankings.offsets ?? new Uint32Array(),
    rankingItems: rankings.items ?? new Uint32Array(),
    rankingPlaces: rankings.places ?? new Uint32Array(),
    rankingCount: rankings.count ?? new Float64Array(),
    rankingWeight: rankings.weight ?? new Float64Array(),
    rankingCluster: rankings.cluster ?? new Uint32Array(),
    rankingTime: rankings.time ?? new Float64Array(),
  };
}

export function rankingsOf(header: Header, sections: RankingSections): Rankings {
  return {
    offsets: sections.rankingOffsets,
    items: sections.rankingItems,
    places: sections.rankingPlaces,
    count: sections.rankingCount,
    ...(header.rankings?.weighted && { weight: sections.rankingWeight }),
    ...(header.clusters > 0 && { cluster: sections.rankingCluster }),
    ...(header.timeKind && { time: sections.rankingTime }),
  };
}

/** `seenIn` has, for each item, one more than the last ranking that held it. */
function entriesFault(
  component: Int32Array,
  { offsets, items, places }: Rankings,
  ranking: number,
  seenIn: Uint32Array,
): string | undefined {
  const first = offsets[ranking];
  const end = offsets[ranking + 1];
  if (end < first + 3 || end > items.length) return 'has an impossible length';
  if (places[first] !== 0) return 'has no first place';
  for (let entry = first; entry < end; entry++) {
    const item = items[entry];
    if (item >= seenIn.length) return 'names an item that does not exist';
    if (seenIn[item] > ranking) return 'has an item twice';
    seenIn[item] = ranking + 1;
    if (entry > first && places[entry] < places[entry - 1]) return 'has its places out of order';
    if (component[item] !== component[items[first]]) return 'joins two components';
  }
  return undefined;
}

function keysFault(
  { count, weight, cluster, time }: Rankings,
  ranking: number,
  clusterCount: number,
  latest: number,
): string | undefined {
  if (!Number.isSafeInteger(count[ranking]) || count[ranking] < 1) return 'has an impossible count';
  if (weight && !(weight[ranking] >= 1 / LIMITS.weight && weight[ranking] <= LIMITS.weight)) {
    return 'has a weight out of range';
  }
  if (time && !(Math.abs(time[ranking]) <= latest)) return 'has a time out of range';
  if (cluster && cluster[ranking] >= clusterCount) return 'names a cluster that does not exist';
  return undefined;
}

/** Checks the rankings, and adds them to a tally. `latest` bounds their times. */
export function* tallyRankings(
  graph: Graph,
  component: Int32Array,
  latest: number,
  tally: { comparisonCount: number; wins: Float64Array; losses: Float64Array },
): Steps {
  const { rankings, itemCount, clusterCount } = graph;
  if (!rankings) return;
  const { offsets, items, count } = rankings;
  if (offsets[0] !== 0 || offsets[count.length] !== items.length) {
    throw damaged('its rankings do not span their entries');
  }
  const seenIn = new Uint32Array(itemCount);
  const place = new Places(rankings);
  const tallySome = (begin: number, end: number): void => {
    for (let ranking = begin; ranking < end; ranking++) {
      const fault =
        entriesFault(component, rankings, ranking, seenIn) ??
        keysFault(rankings, ranking, clusterCount, latest);
      if (fault) throw damaged(`ranking ${ranking} ${fault}`);
      tallyRanking(place, ranking, tally);
      tally.comparisonCount += count[ranking];
    }
  };
  yield* sliced(count.length, 32 * meanLength(rankings), tallySome);
}
