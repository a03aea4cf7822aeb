import { inSlices, type Control } from '../../../support/control.js';
import { hash, hashSeed, PURPOSE, toUnit } from '../../../support/hash.js';
import type { HoldOut } from '../../engine.js';
import type { Graph } from '../../graph.js';
import { allocateGraph } from './graph-data.js';

const DEALT_ONE_BY_ONE = 64;

function isWhole(x: number): boolean {
  return x >= 0 && Number.isInteger(x);
}

function foldOf(bits: number, folds: number): number {
  return Math.floor(((bits >>> 0) * folds) / 2 ** 32);
}

/** How many of `count` comparisons fall in the fold. */
function deal(key: number, count: number, { folds, fold }: HoldOut): number {
  let held = 0;
  if (count <= DEALT_ONE_BY_ONE) {
    for (let k = 0; k < count; k++) if (foldOf(hash(key, k), folds) === fold) held++;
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
  key: number,
  holdOut: HoldOut,
  share: Float64Array,
): void {
  const [total, wins] = [graph.total[record], graph.wins[record]];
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
    const [heldWins, heldTies] = [
      deal(hash(key, 1), won, holdOut),
      deal(hash(key, 2), ties, holdOut),
    ];
    share[0] = heldWins + heldTies + deal(hash(key, 3), lost, holdOut);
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
  part.first[at] = graph.first[record];
  part.second[at] = graph.second[record];
  part.total[at] = total;
  part.wins[at] = wins;
  if (part.weight && graph.weight) part.weight[at] = graph.weight[record];
  for (let k = 0, q = graph.contextCount; part.context && graph.context && k < q; k++) {
    part.context[at * q + k] = graph.context[record * q + k];
  }
}

/** For fitting and scoring only: the parts have neither clusters nor squares. */
export async function split(
  graph: Graph,
  holdOut: HoldOut,
  control: Control,
): Promise<{ training: Graph; heldOut: Graph }> {
  const key = hashSeed(holdOut.seed, PURPOSE.dealing);
  const share = new Float64Array(2);
  const forEachRecord = (body: (record: number) => void): Promise<void> =>
    inSlices(control, graph.first.length, 100, (begin, end) => {
      for (let record = begin; record < end; record++) {
        dealRecord(graph, record, hash(key, record), holdOut, share);
        body(record);
      }
    });

  let [trained, held] = [0, 0];
  await forEachRecord((record) => {
    if (share[0] < graph.total[record]) trained++;
    if (share[0] > 0) held++;
  });
  const wide = graph.total.BYTES_PER_ELEMENT === 8;
  const shape = {
    ...graph,
    clusterCount: 0,
    weighted: graph.weight !== undefined,
    wide,
    timed: false,
  };
  const [training, heldOut] = [allocateGraph(shape, trained), allocateGraph(shape, held)];
  [trained, held] = [0, 0];
  await forEachRecord((record) => {
    const total = graph.total[record] - share[0];
    if (total > 0) put(training, trained++, graph, record, total, graph.wins[record] - share[1]);
    if (share[0] > 0) put(heldOut, held++, graph, record, share[0], share[1]);
  });
  return { training, heldOut };
}
