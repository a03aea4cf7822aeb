/* Checks a saved model's records, rankings and sides, and that its survey is theirs. */
import { playersSurvey } from '../data/sides/items-view.js';
import { LABEL_KINDS } from '../data/sides/table.js';
import { type DatasetState, type Sides, sizeOf } from '../data/state.js';
import { LATEST_DATE } from '../data/times/times.js';
import type { Survey } from '../engine/engine.js';
import { comesFirst, type Graph, orderWithinPair, type Rankings, tileOf } from '../engine/graph.js';
import { surveyOf } from '../engine/passes/survey.js';
import { meanLength } from '../engine/rankings.js';
import { eachIndex, sliced, type Steps } from '../support/control.js';
import { describe } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { damaged } from './format.js';

/** Relative room for rounding in sums of outcomes. */
const SLACK = 1e-6;
/** No fit comes near this; below it, differences, squares and reciprocals stay finite. */
export const LARGEST = 1e100;

/** 0 ≤ S²/N ≤ Q ≤ S ≤ N, as holds for any N outcomes in [0, 1]. */
function countsAgree(total: number, wins: number, squares: number): boolean {
  if (!Number.isInteger(total) || total < 1 || total > LARGEST) return false;
  const slack = SLACK * total;
  return (
    wins <= total + slack && squares <= wins + slack && (wins * wins) / total <= squares + slack
  );
}

/** The bounds on clusters and times. */
interface Bounds {
  clusterCount: number;
  latest: number;
}

function keysFault(keyed: Graph | Rankings, at: number, bounds: Bounds): string | undefined {
  const { weight, cluster, time } = keyed;
  if (weight && !(weight[at] >= 1 / LIMITS.weight && weight[at] <= LIMITS.weight)) {
    return 'has a weight out of range';
  }
  if (time && !(Math.abs(time[at]) <= bounds.latest)) return 'has a time out of range';
  const isKnown = !cluster || cluster[at] < bounds.clusterCount;
  return isKnown ? undefined : 'names a cluster that does not exist';
}

function recordFault(graph: Graph, record: number): string | undefined {
  const { itemCount, context, contextCount } = graph;
  const first = graph.first[record];
  const second = graph.second[record];
  if (first >= itemCount || second >= itemCount) return 'names an item that does not exist';
  if (!comesFirst(first, second)) return 'has its items the wrong way round';
  if (!countsAgree(graph.total[record], graph.wins[record], graph.squares[record])) {
    return 'has impossible counts';
  }
  for (let column = 0; context && column < contextCount; column++) {
    const value = context[record * contextCount + column];
    if (!(Math.abs(value) <= LIMITS.context) || Object.is(value, -0)) return 'has a bad context';
  }
  return undefined;
}

function followsLast(graph: Graph, record: number): boolean {
  const { first, second } = graph;
  const before = record - 1;
  const order =
    tileOf(first[record], second[record]) - tileOf(first[before], second[before]) ||
    first[record] - first[before] ||
    second[record] - second[before] ||
    orderWithinPair(graph, record, before);
  return order > 0;
}

/** `seenIn` has, for each item, one more than the last ranking that held it. */
function rankingFault(
  { offsets, items, places, count }: Rankings,
  ranking: number,
  seenIn: Uint32Array,
): string | undefined {
  const first = offsets[ranking];
  const end = offsets[ranking + 1];
  if (end < first + 3 || end > items.length) return 'has an impossible length';
  if (!Number.isSafeInteger(count[ranking]) || count[ranking] < 1) return 'has an impossible count';
  if (places[first] !== 0) return 'has no first place';
  for (let entry = first; entry < end; entry++) {
    const item = items[entry];
    if (item >= seenIn.length) return 'names an item that does not exist';
    if (seenIn[item] > ranking) return 'has an item twice';
    seenIn[item] = ranking + 1;
    if (entry > first && places[entry] < places[entry - 1]) return 'has its places out of order';
  }
  return undefined;
}

function* checkGraph(graph: Graph, latest: number): Steps {
  const { itemCount, clusterCount, first, rankings } = graph;
  const bounds = { clusterCount, latest };
  yield* sliced(first.length, 32, (begin, end) => {
    for (let record = begin; record < end; record++) {
      const fault = recordFault(graph, record) ?? keysFault(graph, record, bounds);
      if (fault) throw damaged(`record ${record} ${fault}`);
      if (record > 0 && !followsLast(graph, record))
        throw damaged(`record ${record} is out of order`);
    }
  });
  if (!rankings) return;
  const { offsets, items, count } = rankings;
  if (offsets[0] !== 0 || offsets[count.length] !== items.length) {
    throw damaged('its rankings do not span their entries');
  }
  const seenIn = new Uint32Array(itemCount);
  yield* eachIndex(count.length, 32 * meanLength(rankings), (ranking) => {
    const fault = rankingFault(rankings, ranking, seenIn) ?? keysFault(rankings, ranking, bounds);
    if (fault) throw damaged(`ranking ${ranking} ${fault}`);
  });
}

function* checkSides(sides: Sides, itemCount: number): Steps {
  const { members, positions } = sides;
  const { rows, offsets, columns } = members;
  if (offsets[0] !== 0 || offsets[rows] !== columns.length) {
    throw damaged('its sides do not span their members');
  }
  const labelled = LABEL_KINDS.flatMap((kind) => sides[kind] ?? []);
  if (labelled.some(({ labels }) => labels.some((label, k) => k > 0 && label <= labels[k - 1]))) {
    throw damaged('its categories or raters are out of order');
  }
  yield* eachIndex(rows, 60, (side) => {
    const size = sizeOf(members, side);
    let isSound = size >= 1 && size <= LIMITS.teamSize && Math.abs(positions?.[side] ?? 0) <= 1;
    isSound &&= labelled.every(({ labels, of }) => of[side] < labels.length);
    for (let at = offsets[side]; isSound && at < offsets[side + 1]; at++) {
      isSound = columns[at] < itemCount && (at === offsets[side] || columns[at] > columns[at - 1]);
    }
    if (!isSound) throw damaged(`side ${side} has impossible members or labels`);
  });
}

function* checkSurvey({ ids, survey: stored }: DatasetState, found: Survey): Steps {
  const near = (a: number, b: number, scale: number): boolean => Math.abs(a - b) <= SLACK * scale;
  yield* eachIndex(ids.length, 32, (item) => {
    const total = found.wins[item] + found.losses[item];
    const agrees =
      stored.component[item] === found.component[item] &&
      near(stored.wins[item], found.wins[item], total) &&
      near(stored.losses[item], found.losses[item], total);
    if (!agrees) throw damaged(`the totals of item ${describe(ids[item])} are wrong`);
  });
  const agrees =
    stored.componentCount === found.componentCount &&
    stored.pairCount === found.pairCount &&
    near(stored.comparisonCount, found.comparisonCount, found.comparisonCount);
  if (!agrees) throw damaged('its totals do not match its records');
}

export function* checkData(data: DatasetState): Steps {
  const { ids, graph, sides, survey } = data;
  const latest = data.timeKind === 'date' ? LATEST_DATE : Number.MAX_VALUE;
  yield* checkGraph(graph, latest);
  const found = yield* surveyOf(graph);
  if (sides) {
    yield* checkSides(sides, ids.length);
    yield* checkGraph(sides.graph, latest);
    Object.assign(found, yield* playersSurvey(sides, yield* surveyOf(sides.graph), ids.length));
  }
  yield* checkSurvey(data, found);
  if (data.incomplete?.some((item) => survey.component[item] !== -1))
    throw damaged('a compared item lacks a covariate');
}
