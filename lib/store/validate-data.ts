/* Checks a saved model's records, rankings and sides, and that its survey is theirs. */
import { sumByItem } from '../data/sides/items-view.js';
import { LABEL_KINDS } from '../data/sides/table.js';
import { type DatasetState, type Sides, sizeOf } from '../data/state.js';
import { LATEST_DATE } from '../data/times/times.js';
import type { Survey } from '../engine/engine.js';
import { comesFirst, type Graph, orderWithinPair, type Rankings, tileOf } from '../engine/graph.js';
import { meanLength, Places, tallyRanking } from '../engine/rankings.js';
import { eachIndex, sliced, type Steps } from '../support/control.js';
import { describe } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { damaged } from './format.js';

/** Relative room for rounding in sums of outcomes. */
const SLACK = 1e-6;
/** No fit comes near this; below it, differences, squares and reciprocals stay finite. */
export const LARGEST = 1e100;

/** A graph to check, with the components of its items or sides, and the bound on its times. */
interface Checked {
  graph: Graph;
  component: Int32Array;
  latest: number;
}

/** What a graph adds up to, for comparison with the stored survey. */
type Tally = Omit<Survey, 'component' | 'componentCount'>;

/** 0 ≤ S²/N ≤ Q ≤ S ≤ N, as holds for any N outcomes in [0, 1]. */
function countsAgree(total: number, wins: number, squares: number): boolean {
  if (!Number.isInteger(total) || total < 1 || total > LARGEST) return false;
  const slack = SLACK * total;
  return (
    wins <= total + slack && squares <= wins + slack && (wins * wins) / total <= squares + slack
  );
}

function keysFault(keyed: Graph | Rankings, at: number, checked: Checked): string | undefined {
  const { weight, cluster, time } = keyed;
  if (weight && !(weight[at] >= 1 / LIMITS.weight && weight[at] <= LIMITS.weight)) {
    return 'has a weight out of range';
  }
  if (time && !(Math.abs(time[at]) <= checked.latest)) return 'has a time out of range';
  const isKnown = !cluster || cluster[at] < checked.graph.clusterCount;
  return isKnown ? undefined : 'names a cluster that does not exist';
}

function recordFault({ graph, component }: Checked, record: number): string | undefined {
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
  return component[first] === component[second] ? undefined : 'joins two components';
}

/** Positive where a record's pair follows that of the record before it, 0 where it is the same. */
function pairOrder({ first, second }: Graph, record: number): number {
  if (record === 0) return 1;
  const before = record - 1;
  return (
    tileOf(first[record], second[record]) - tileOf(first[before], second[before]) ||
    first[record] - first[before] ||
    second[record] - second[before]
  );
}

function tallyRecords(checked: Checked, tally: Tally, begin: number, end: number): void {
  const { graph } = checked;
  for (let record = begin; record < end; record++) {
    const fault = recordFault(checked, record) ?? keysFault(graph, record, checked);
    if (fault) throw damaged(`record ${record} ${fault}`);
    const newPair = pairOrder(graph, record);
    if (!((newPair || orderWithinPair(graph, record, record - 1)) > 0)) {
      throw damaged(`record ${record} is out of order`);
    }
    const first = graph.first[record];
    const second = graph.second[record];
    const total = graph.total[record];
    const wins = graph.wins[record];
    if (newPair) tally.pairCount++;
    tally.comparisonCount += total;
    tally.losses[first] += total - wins;
    tally.losses[second] += wins;
    tally.wins[first] += wins;
    tally.wins[second] += total - wins;
  }
}

/** `seenIn` has, for each item, one more than the last ranking that held it. */
function rankingFault(
  component: Int32Array,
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
    if (component[item] !== component[items[first]]) return 'joins two components';
  }
  return undefined;
}

function* tallyOf(checked: Checked): Steps<Tally> {
  const { itemCount, first, rankings } = checked.graph;
  const wins = new Float64Array(itemCount);
  const losses = new Float64Array(itemCount);
  const tally = { pairCount: 0, comparisonCount: 0, wins, losses };
  yield* sliced(first.length, 32, (begin, end) => tallyRecords(checked, tally, begin, end));
  if (!rankings) return tally;

  const { offsets, items, count } = rankings;
  if (offsets[0] !== 0 || offsets[count.length] !== items.length) {
    throw damaged('its rankings do not span their entries');
  }
  const seenIn = new Uint32Array(itemCount);
  const place = new Places(rankings);
  yield* eachIndex(count.length, 32 * meanLength(rankings), (ranking) => {
    const fault =
      rankingFault(checked.component, rankings, ranking, seenIn) ??
      keysFault(rankings, ranking, checked);
    if (fault) throw damaged(`ranking ${ranking} ${fault}`);
    tallyRanking(place, ranking, tally);
    tally.comparisonCount += count[ranking];
  });
  return tally;
}

/** Checks who is on each side, and returns each side's component. */
function* checkSides({ survey }: DatasetState, sides: Sides): Steps<Int32Array> {
  const { members, positions } = sides;
  const { rows, offsets, columns } = members;
  if (offsets[0] !== 0 || offsets[rows] !== columns.length) {
    throw damaged('its sides do not span their members');
  }
  const labelled = LABEL_KINDS.flatMap((kind) => sides[kind] ?? []);
  if (labelled.some(({ labels }) => labels.some((label, k) => k > 0 && label <= labels[k - 1]))) {
    throw damaged('its categories or raters are out of order');
  }
  const component = new Int32Array(rows);
  yield* eachIndex(rows, 60, (side) => {
    const size = sizeOf(members, side);
    component[side] = survey.component[columns[offsets[side]]];
    let isSound = size >= 1 && size <= LIMITS.teamSize && Math.abs(positions?.[side] ?? 0) <= 1;
    isSound &&= labelled.every(({ labels, of }) => of[side] < labels.length);
    for (let at = offsets[side]; isSound && at < offsets[side + 1]; at++) {
      isSound = survey.component[columns[at]] === component[side];
      isSound &&= at === offsets[side] || columns[at] > columns[at - 1];
    }
    if (!isSound) throw damaged(`side ${side} has impossible members or labels`);
  });
  return component;
}

export function* checkData(data: DatasetState): Steps {
  const { ids, graph, sides, survey } = data;
  const latest = data.timeKind === 'date' ? LATEST_DATE : Number.MAX_VALUE;
  const tally = yield* tallyOf({ graph, component: survey.component, latest });
  if (sides) {
    const component = yield* checkSides(data, sides);
    const ofSides = yield* tallyOf({ graph: sides.graph, component, latest });
    tally.comparisonCount = ofSides.comparisonCount;
    tally.wins = sumByItem(sides.members, ofSides.wins, ids.length);
    tally.losses = sumByItem(sides.members, ofSides.losses, ids.length);
  }
  const { wins, losses } = tally;

  const near = (a: number, b: number, scale: number): boolean => Math.abs(a - b) <= SLACK * scale;
  let componentCount = 0;
  yield* eachIndex(ids.length, 32, (item) => {
    const component = survey.component[item];
    const total = wins[item] + losses[item];
    if (component === componentCount) componentCount++;
    const agrees =
      (total === 0 ? component === -1 : component >= 0 && component < componentCount) &&
      near(survey.wins[item], wins[item], total) &&
      near(survey.losses[item], losses[item], total);
    if (!agrees) throw damaged(`the totals of item ${describe(ids[item])} are wrong`);
  });
  const agrees =
    componentCount === survey.componentCount &&
    tally.pairCount === survey.pairCount &&
    near(survey.comparisonCount, tally.comparisonCount, tally.comparisonCount);
  if (!agrees) throw damaged('its totals do not match its records');
  if (data.incomplete?.some((item) => survey.component[item] !== -1))
    throw damaged('a compared item lacks a covariate');
}
