import { inSlices, type Control } from '../../../support/control.js';
import { hash, hashSeed, PURPOSE, toUnit } from '../../../support/hash.js';
import type { HoldOut } from '../../engine.js';
import type { Graph } from '../../graph.js';
import { allocateGraph, copyKeys, shapeOf, startsPair } from '../../records.js';

/** Above this many comparisons, the normal approximation to the binomial serves. */
export const DEALT_ONE_BY_ONE = 64;
/** Odd, so that no two ranks have the same product with it: 2³² over the golden ratio. */
export const RANK_STRIDE = 0x9e3779b1;

/* The random streams of a record's results, as its lower-ranked item sees them. */
const WINS = 1;
const TIES = 2;
const LOSSES = 3;

function rankOf({ ranks }: HoldOut, item: number): number {
  return ranks ? ranks[item] : item;
}

function isReversed(graph: Graph, record: number, holdOut: HoldOut): boolean {
  return rankOf(holdOut, graph.first[record]) > rankOf(holdOut, graph.second[record]);
}

/** Each record's place among those of its pair, as the lower-ranked item would order them. */
async function placesOf(
  graph: Graph,
  holdOut: HoldOut,
  control: Control,
): Promise<Uint32Array | undefined> {
  const { first, cluster, weight, time, context } = graph;
  if (!cluster && !weight && !time && !context) return undefined;

  const differsInContextAlone = (x: number, y: number): boolean =>
    !startsPair(graph, y) &&
    cluster?.[x] === cluster?.[y] &&
    weight?.[x] === weight?.[y] &&
    time?.[x] === time?.[y];
  const places = new Uint32Array(first.length);
  let pairStart = 0;
  let runStart = 0;
  await inSlices(control, first.length, 20, (begin, end) => {
    for (let record = begin; record < end; record++) {
      if (startsPair(graph, record)) pairStart = record;
      places[record] = record - pairStart;
      const next = record + 1;
      if (next < first.length && differsInContextAlone(record, next)) continue;
      if (record > runStart && isReversed(graph, record, holdOut))
        places.subarray(runStart, next).reverse();
      runStart = next;
    }
  });
  return places;
}

function isWhole(x: number): boolean {
  return x >= 0 && Number.isInteger(x);
}

function foldOf(key: number, folds: number): number {
  return Math.floor(((key >>> 0) * folds) / 2 ** 32);
}

/** How many of `count` comparisons fall in the fold. */
export function deal(
  key: number,
  count: number,
  { folds, fold }: HoldOut,
  dealtBefore = 0,
): number {
  let held = 0;
  if (count <= DEALT_ONE_BY_ONE) {
    for (let k = 0; k < count; k++) if (foldOf(hash(key, dealtBefore + k), folds) === fold) held++;
    return held;
  }
  for (let earlier = 0; earlier <= fold; earlier++) {
    count -= held;
    const chance = 1 / (folds - earlier);
    let normal = -6;
    for (let k = 0; k < 12; k++) normal += toUnit(hash(key, 12 * earlier + k));
    const share = count * chance + normal * Math.sqrt(count * chance * (1 - chance));
    held = Math.max(0, Math.min(count, Math.floor(share + 0.5)));
  }
  return held;
}

/** Writes the record's held-out N and S to `share`. */
function dealRecord(
  graph: Graph,
  record: number,
  seedKey: number,
  place: number,
  holdOut: HoldOut,
  share: Float64Array,
): void {
  const first = rankOf(holdOut, graph.first[record]);
  const second = rankOf(holdOut, graph.second[record]);
  const reversed = first > second;
  const lower = Math.imul(Math.min(first, second), RANK_STRIDE);
  const pairKey = hash((seedKey + lower) | 0, Math.max(first, second));
  const key = place > 0 ? hash(~pairKey, place) : pairKey;
  const total = graph.total[record];
  const wins = graph.wins[record];
  const clusterFold = graph.cluster && holdOut.clusterFolds?.[graph.cluster[record]];
  if (total === 1 || clusterFold !== undefined) {
    const held = Number((clusterFold ?? foldOf(key, holdOut.folds)) === holdOut.fold);
    share[0] = held * total;
    share[1] = held * wins;
    return;
  }
  const ties = 4 * (wins - graph.squares[record]);
  const won = wins - ties / 2;
  const lost = total - won - ties;
  if (isWhole(ties) && isWhole(won) && isWhole(lost)) {
    const heldWins = deal(hash(key, reversed ? LOSSES : WINS), won, holdOut);
    const heldTies = deal(hash(key, TIES), ties, holdOut);
    const heldLosses = deal(hash(key, reversed ? WINS : LOSSES), lost, holdOut);
    share[0] = heldWins + heldTies + heldLosses;
    share[1] = heldWins + heldTies / 2;
  } else {
    share[0] = deal(key, total, holdOut);
    share[1] = (share[0] * wins) / total;
  }
}

function put(
  part: Graph,
  at: number,
  graph: Graph,
  record: number,
  total: number,
  wins: number,
): void {
  copyKeys(graph, record, part, at);
  part.total[at] = total;
  part.wins[at] = wins;
}

/** For fitting and scoring only: the parts have neither clusters nor squares. */
export async function split(
  graph: Graph,
  holdOut: HoldOut,
  control: Control,
): Promise<{ training: Graph; heldOut: Graph }> {
  const key = hashSeed(holdOut.seed, PURPOSE.dealing);
  const places = await placesOf(graph, holdOut, control);
  const share = new Float64Array(2);
  const size = graph.first.length;
  // Most records have nothing held out, and need not be dealt again.
  const touched = new Uint8Array(size);
  let trainingSize = 0;
  let heldOutSize = 0;
  await inSlices(control, size, 100, (begin, end) => {
    for (let record = begin; record < end; record++) {
      dealRecord(graph, record, key, places?.[record] ?? 0, holdOut, share);
      touched[record] = Number(share[0] > 0);
      heldOutSize += touched[record];
      trainingSize += Number(share[0] < graph.total[record]);
    }
  });

  const shape = { ...shapeOf(graph), clusterCount: 0, timed: false };
  const training = allocateGraph(shape, trainingSize);
  const heldOut = allocateGraph(shape, heldOutSize);
  let trained = 0;
  let held = 0;
  await inSlices(control, size, 100, (begin, end) => {
    for (let record = begin; record < end; record++) {
      share[0] = 0;
      share[1] = 0;
      if (touched[record]) dealRecord(graph, record, key, places?.[record] ?? 0, holdOut, share);
      const total = graph.total[record] - share[0];
      if (total > 0) put(training, trained++, graph, record, total, graph.wins[record] - share[1]);
      if (share[0] > 0) put(heldOut, held++, graph, record, share[0], share[1]);
    }
  });
  training.rankings = holdOut.trainingRankings;
  heldOut.rankings = holdOut.heldOutRankings;
  return { training, heldOut };
}
