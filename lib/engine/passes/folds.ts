/* Deals a graph's comparisons to the folds of a cross-validation. */
import { inSlices, paced, sliced, type Control, type Steps } from '../../support/control.js';
import { hash, hashSeed, PURPOSE } from '../../support/hash.js';
import type { Graph } from '../graph.js';
import { unfilled } from '../private-arrays.js';
import { allocateGraph, copyKeys, firstRecords, shapeOf, startsPair } from '../records.js';
import { type Dealing, rankOf, RANK_STRIDE, deal, foldOf } from './dealing.js';
import { rankingFolds } from './ranking-folds.js';

/* The random streams of a record's results, as its lower-ranked item sees them. */
const WINS = 1;
const TIES = 2;
const LOSSES = 3;

function isReversed(graph: Graph, record: number, dealing: Dealing): boolean {
  return rankOf(dealing, graph.first[record]) > rankOf(dealing, graph.second[record]);
}

/**
 * Each record's place among those of its pair, as the lower-ranked item would order them. The other
 * sees every context negated, and so the records that differ in nothing else in reverse.
 */
async function placesOf(
  graph: Graph,
  dealing: Dealing,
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
      if (record > runStart && isReversed(graph, record, dealing))
        places.subarray(runStart, next).reverse();
      runStart = next;
    }
  });
  return places;
}

function isWhole(x: number): boolean {
  return x >= 0 && Number.isInteger(x);
}

/**
 * Depends on the seed, a record's pair and its place among that pair's records. So raw and folded
 * input are dealt alike, and neither unused items nor the units of a column change anything.
 */
function keyOf(
  graph: Graph,
  record: number,
  place: number,
  seedKey: number,
  dealing: Dealing,
): number {
  const first = rankOf(dealing, graph.first[record]);
  const second = rankOf(dealing, graph.second[record]);
  const lower = Math.imul(Math.min(first, second), RANK_STRIDE);
  const pairKey = hash((seedKey + lower) | 0, Math.max(first, second));
  // The complement keeps these streams apart from those of the first record's results.
  return place > 0 ? hash(~pairKey, place) : pairKey;
}

/** The N and S that a fold gets of a record with several comparisons. */
function shareOf(
  graph: Graph,
  record: number,
  key: number,
  fold: number,
  dealing: Dealing,
): { total: number; wins: number } {
  const { folds } = dealing;
  const total = graph.total[record];
  const wins = graph.wins[record];
  const ties = 4 * (wins - graph.squares[record]);
  const won = wins - ties / 2;
  const lost = total - won - ties;
  if (!(isWhole(ties) && isWhole(won) && isWhole(lost))) {
    const held = deal(key, total, fold, folds);
    return { total: held, wins: (held * wins) / total };
  }
  // The counts show that there are no other results, so these three are dealt apart.
  const reversed = isReversed(graph, record, dealing);
  const heldWins = deal(hash(key, reversed ? LOSSES : WINS), won, fold, folds);
  const heldTies = deal(hash(key, TIES), ties, fold, folds);
  const heldLosses = deal(hash(key, reversed ? WINS : LOSSES), lost, fold, folds);
  return { total: heldWins + heldTies + heldLosses, wins: heldWins + heldTies / 2 };
}

/** For fitting and scoring only: the parts have no clusters or times, and wins stand in for squares. */
export interface Split {
  training: Graph;
  heldOut: Graph;
}

function copyRecord(
  graph: Graph,
  record: number,
  part: Graph,
  at: number,
  total: number,
  wins: number,
): void {
  copyKeys(graph, record, part, at);
  part.total[at] = total;
  part.wins[at] = wins;
}

/** Fills the front of the `room` for training, and of that for holding out. `keys` are the records'. */
function* split(
  graph: Graph,
  keys: Int32Array,
  fold: number,
  dealing: Dealing,
  room: Graph[],
): Steps<Split> {
  const sizes = new Uint32Array(2);
  yield* sliced(keys.length, 20, (begin, end) => {
    const { cluster, total, wins } = graph;
    const { folds, clusterFolds } = dealing;
    for (let record = begin; record < end; record++) {
      const clusterFold = cluster && clusterFolds?.[cluster[record]];
      if (total[record] === 1 || clusterFold !== undefined) {
        const part = +((clusterFold ?? foldOf(keys[record], folds)) === fold);
        copyRecord(graph, record, room[part], sizes[part]++, total[record], wins[record]);
        continue;
      }
      const held = shareOf(graph, record, keys[record], fold, dealing);
      const left = total[record] - held.total;
      if (left > 0) copyRecord(graph, record, room[0], sizes[0]++, left, wins[record] - held.wins);
      if (held.total > 0) copyRecord(graph, record, room[1], sizes[1]++, held.total, held.wins);
    }
  });
  const [training, heldOut] = room.map((part, k) =>
    firstRecords({ ...part, squares: part.wins }, sizes[k]),
  );
  return { training, heldOut };
}

/** Gives a function that makes a fold's parts. They last until another fold's are asked for. */
export async function foldsOf(
  graph: Graph,
  dealing: Dealing,
  control: Control,
): Promise<(fold: number) => Promise<Split>> {
  const seedKey = hashSeed(dealing.seed, PURPOSE.dealing);
  const places = await placesOf(graph, dealing, control);
  const keys = unfilled(Int32Array, graph.first.length);
  await inSlices(control, keys.length, 20, (begin, end) => {
    for (let record = begin; record < end; record++) {
      keys[record] = keyOf(graph, record, places?.[record] ?? 0, seedKey, dealing);
    }
  });
  const splitRankings = graph.rankings && (await rankingFolds(graph.rankings, dealing, control));
  // Room that is never written costs nothing.
  const shape = { ...shapeOf(graph), clusterCount: 0, timed: false };
  const room = [0, 1].map(() => allocateGraph(shape, keys.length, unfilled));
  let last: (Split & { fold: number }) | undefined;
  return async (fold) => {
    if (last?.fold === fold) return last;

    last = { ...(await paced(split(graph, keys, fold, dealing, room), control)), fold };
    if (splitRankings) [last.training.rankings, last.heldOut.rankings] = await splitRankings(fold);
    return last;
  };
}
