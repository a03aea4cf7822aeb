/* What the records between sides say of the items. */
import type { Entries, Survey } from '../../engine/engine.js';
import { type Graph, type Rankings, UNPLACED } from '../../engine/graph.js';
import { meanLength } from '../../engine/rankings.js';
import { allocateGraph, shapeOf, copyKeys } from '../../engine/records.js';
import { addSparseTransposed } from '../../engine/sparse.js';
import { type Control, eachIndex, forEachIndex, paced, type Steps } from '../../support/control.js';
import { range } from '../../support/sort.js';
import { UnionFind } from '../../support/union-find.js';
import { Lineup, NO_PLACE } from '../rankings/lineup.js';
import { RankingStore, withRankings } from '../rankings/store.js';
import { blankResult, NO_CLUSTER } from '../rows/held-rows.js';
import { type Sides, sizeOf } from '../state.js';
import type { Workspace } from '../workspace.js';

/** Counts round a small team again, so that it can face a larger one. */
function memberAt(members: Entries, side: number, k: number): number {
  return members.columns[members.offsets[side] + (k % sizeOf(members, side))];
}

/** In no order, and perhaps with repeats. */
function* itemRecords({ graph, members }: Sides, itemCount: number): Steps<Graph> {
  const { first, second } = graph;
  const sizeAt = (record: number): number =>
    Math.max(sizeOf(members, first[record]), sizeOf(members, second[record]));
  let size = 0;
  yield* eachIndex(first.length, 20, (record) => {
    size += sizeAt(record);
  });
  const records = allocateGraph({ ...shapeOf(graph), itemCount }, size);
  let at = 0;
  yield* eachIndex(first.length, (50 * size) / first.length, (record) => {
    for (let k = 0; k < sizeAt(record); k++, at++) {
      copyKeys(graph, record, records, at);
      // Members are sorted, so without the shift early ids would only ever meet early ids.
      records.first[at] = memberAt(members, first[record], k);
      records.second[at] = memberAt(members, second[record], k + record);
      records.total[at] = graph.total[record];
      records.wins[at] = graph.wins[record];
      records.squares[at] = graph.squares[record];
    }
  });
  return records;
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
  const numbering = { items: range(count), clusters: range(sides.graph.clusterCount) };
  const records = await paced(itemRecords(sides, count), workspace.task);
  const graph = await workspace.refold([records], numbering);
  return withRankings(graph, await itemRankings(sides, workspace.task), numbering, workspace);
}

/** From the survey of the sides: a player has its teams' results, and is linked to its team-mates. */
export function* playersSurvey(
  { members }: Sides,
  ofSides: Survey,
  count: number,
): Steps<Omit<Survey, 'pairCount'>> {
  const { rows, offsets, columns } = members;
  const sets = new UnionFind(count);
  const anchors = new Int32Array(ofSides.componentCount).fill(-1);
  yield* eachIndex(rows, 100, (side) => {
    const group = ofSides.component[side];
    if (group < 0) return;
    if (anchors[group] < 0) anchors[group] = columns[offsets[side]];
    for (let at = offsets[side]; at < offsets[side + 1]; at++)
      sets.join(anchors[group], columns[at]);
  });
  const [wins, losses] = [new Float64Array(count), new Float64Array(count)];
  addSparseTransposed(wins, members, ofSides.wins);
  addSparseTransposed(losses, members, ofSides.losses);
  const components = sets.components((item) => wins[item] + losses[item] !== 0);
  return { ...components, wins, losses, comparisonCount: ofSides.comparisonCount };
}
