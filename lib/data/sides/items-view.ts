/* What the records between sides say of the items. */
import type { Entries, Survey } from '../../engine/engine.js';
import { comesFirst, type Graph, type Rankings, UNPLACED } from '../../engine/graph.js';
import { meanLength } from '../../engine/rankings.js';
import { addSparseTransposed } from '../../engine/sparse.js';
import { type Control, eachIndex, forEachIndex } from '../../support/control.js';
import { range } from '../../support/sort.js';
import { UnionFind } from '../../support/union-find.js';
import { Lineup, NO_PLACE } from '../rankings/lineup.js';
import { RankingStore, withRankings } from '../rankings/store.js';
import { Batches } from '../rows/batches.js';
import { blankResult, NO_CLUSTER } from '../rows/held-rows.js';
import { hasTeams, type Sides, sizeOf } from '../state.js';
import type { Numbering, Workspace } from '../workspace.js';

/** Counts round a small team again, so that it can face a larger one. */
function memberAt(members: Entries, side: number, k: number): number {
  return members.columns[members.offsets[side] + (k % sizeOf(members, side))];
}

/** The items' records, with the mean of the outcomes, or of their squares, as each one's outcome. */
async function foldItems(
  { graph, members }: Sides,
  power: 1 | 2,
  numbering: Numbering,
  workspace: Workspace,
): Promise<Graph> {
  const { first, second, total, wins, squares, cluster, context, contextCount } = graph;
  const batches = new Batches(workspace, graph.time !== undefined);
  batches.held.addContext(contextCount);
  const row = blankResult(contextCount);
  const push = (record: number, a: number, b: number): void => {
    // The engine would take 1 − y² for (1 − y)², so a record is turned round here.
    const isTurned = power === 2 && !comesFirst(a, b);
    const sum = power === 1 ? wins[record] : squares[record];
    const turned = total[record] - 2 * wins[record] + sum;
    row.outcome = Math.min(1, Math.max(0, (isTurned ? turned : sum) / total[record]));
    for (let k = 0; context && k < contextCount; k++) {
      row.context[k] = context[record * contextCount + k] * (isTurned ? -1 : 1);
    }
    batches.held.push(isTurned ? b : a, isTurned ? a : b, cluster?.[record] ?? NO_CLUSTER, row);
  };
  const slices = eachIndex(first.length, 200, (record) => {
    const [a, b] = [first[record], second[record]];
    row.count = total[record];
    row.weight = graph.weight?.[record] ?? 1;
    row.time = graph.time?.[record] ?? 0;
    const size = Math.max(sizeOf(members, a), sizeOf(members, b));
    // Members are sorted, so without the shift early ids would only ever meet early ids.
    for (let k = 0; k < size; k++) {
      push(record, memberAt(members, a, k), memberAt(members, b, k + record));
    }
  });
  while (!slices.next().done) {
    await workspace.task.pace();
    await batches.flush(numbering.items.length, graph.clusterCount);
  }
  return batches.finish(numbering);
}

async function itemRankings({ graph, members }: Sides, control: Control): Promise<Rankings[]> {
  if (!graph.rankings) return [];
  const { offsets, items: sides, places, count, weight, cluster, time } = graph.rankings;
  const store = new RankingStore(time !== undefined);
  const lineup = new Lineup<number>();
  const row = blankResult(0);
  await forEachIndex(control, count.length, 100 * meanLength(graph.rankings), (r) => {
    Object.assign(row, { count: count[r], weight: weight?.[r] ?? 1, time: time?.[r] ?? 0 });
    const entrants = sides.subarray(offsets[r], offsets[r + 1]);
    const size = entrants.reduce((most, side) => Math.max(most, sizeOf(members, side)), 0);
    for (let k = 0; k < size; k++) {
      lineup.clear();
      entrants.forEach((side, at) => {
        const place = places[offsets[r] + at];
        lineup.add(memberAt(members, side, k), place === UNPLACED ? NO_PLACE : place);
      });
      store.push(lineup, cluster?.[r] ?? NO_CLUSTER, row);
    }
  });
  return store.parts;
}

/** The same results between items. In a game of teams, each player faces one of the other side. */
export async function itemGraph(sides: Sides, count: number, workspace: Workspace): Promise<Graph> {
  const { total, wins, squares, clusterCount } = sides.graph;
  const numbering = { items: range(count), clusters: range(clusterCount) };
  let graph = await foldItems(sides, 1, numbering, workspace);
  if (!hasTeams(sides) && total.some((n, record) => n * squares[record] !== wins[record] ** 2)) {
    // Some record holds unlike outcomes, whose spread their mean does not give.
    const ofSquares = await foldItems(sides, 2, numbering, workspace);
    graph = workspace.amend(graph, {
      total: new Float64Array(graph.total),
      wins: new Float64Array(graph.wins),
      squares: new Float64Array(ofSquares.wins),
    });
  }
  return withRankings(graph, await itemRankings(sides, workspace.task), numbering, workspace);
}

/** Each item's total of a figure that sides have. */
export function sumByItem(members: Entries, bySide: Float64Array, count: number): Float64Array {
  const sums = new Float64Array(count);
  addSparseTransposed(sums, members, bySide);
  return sums;
}

/** From the survey of the sides: a player has its teams' results, and is linked to its team-mates. */
export async function playersSurvey(
  { members }: Sides,
  ofSides: Survey,
  count: number,
  control: Control,
): Promise<Omit<Survey, 'pairCount'>> {
  const { rows, offsets, columns } = members;
  const sets = new UnionFind(count);
  const anchors = new Int32Array(ofSides.componentCount).fill(-1);
  await forEachIndex(control, rows, 100, (side) => {
    const group = ofSides.component[side];
    if (group < 0) return;
    if (anchors[group] < 0) anchors[group] = columns[offsets[side]];
    for (let at = offsets[side]; at < offsets[side + 1]; at++)
      sets.join(anchors[group], columns[at]);
  });
  const [wins, losses] = [ofSides.wins, ofSides.losses].map((of) => sumByItem(members, of, count));
  const components = sets.components((item) => wins[item] + losses[item] !== 0);
  return { ...components, wins, losses, comparisonCount: ofSides.comparisonCount };
}
