/* Gives the sides that met their final numbers, which do not depend on the order of the rows. */
import type { Graph } from '../../engine/graph.js';
import { RowBuilder } from '../../engine/sparse.js';
import { forEachIndex } from '../../support/control.js';
import { range, sortByKey, sortRange } from '../../support/sort.js';
import { placesIn, sortUsed, usedIn } from '../names/names.js';
import { withRankings } from '../rankings/store.js';
import type { Sides } from '../state.js';
import type { Workspace } from '../workspace.js';
import { LABEL_FIELDS, LABEL_KINDS, type SideTable, WORD } from './table.js';

const SIDE_COST = 30;

/** Uses the table up. `graph` is on its numbers, and `itemMap` has its members' final indexes. */
export async function settleSides(
  graph: Graph,
  table: SideTable,
  itemMap: Uint32Array,
  workspace: Workspace,
): Promise<Sides> {
  const { task } = workspace;
  const [words, starts] = [table.words.values, table.starts.values];
  const { first, second, rankings } = graph;
  let order = await usedIn([first, second, rankings?.items ?? []], table.size, task);
  let longest = 0;
  let memberCount = 0;
  await forEachIndex(task, order.length, SIDE_COST, (k) => {
    const [begin, end] = [starts[order[k]] + WORD.members, starts[order[k] + 1]];
    for (let at = begin; at < end; at++) words[at] = itemMap[words[at]];
    sortRange(words, begin, end);
    longest = Math.max(longest, end - begin);
    memberCount += end - begin;
  });

  // The least significant word goes first: sides end up by members, category, rater and position.
  const columnOf = (word: number): Uint32Array =>
    range(table.size).map((side) => words[starts[side] + word]);
  const positions = table.labels.raters && columnOf(WORD.position);
  if (positions) order = await sortByKey(order, (side) => positions[side], 3, task);
  const labelled = [];
  for (const kind of LABEL_KINDS.toReversed()) {
    const registry = table.labels[kind];
    if (!registry) continue;
    const given = columnOf(WORD[kind]);
    const used = order.map((side) => given[side]);
    const { ids: labels, map } = await sortUsed(used, registry, task);
    const labelOf = (side: number): number => map[given[side]];
    order = await sortByKey(order, labelOf, labels.length, task);
    labelled.push({ kind, labels, labelOf });
  }
  for (let word = WORD.members + longest - 1; word >= WORD.members; word--) {
    // A side too short to have the word goes first.
    const memberOf = (side: number): number =>
      starts[side] + word < starts[side + 1] ? words[starts[side] + word] + 1 : 0;
    order = await sortByKey(order, memberOf, itemMap.length + 1, task);
  }

  const members = new RowBuilder(order.length, memberCount);
  await forEachIndex(task, order.length, SIDE_COST, (k) => {
    for (let at = starts[order[k]] + WORD.members; at < starts[order[k] + 1]; at++)
      members.add(words[at], 1);
    members.endRow();
  });
  // The sides that never met go last, and are cut off.
  const numbering = { items: placesIn(order, table.size), clusters: range(graph.clusterCount) };
  const pairs = await workspace.refold(
    [workspace.amend(graph, { rankings: undefined })],
    numbering,
  );
  const whole = await withRankings(pairs, [rankings], numbering, workspace);
  const sides: Sides = {
    graph: workspace.amend(whole, { itemCount: order.length }),
    members: members.finish(),
  };
  for (const { kind, labels, labelOf } of labelled) {
    sides[kind] = { labels, of: order.map(labelOf), field: table.fields[LABEL_FIELDS[kind]] };
  }
  if (positions) sides.positions = new Int8Array(order.map((side) => positions[side] - 1));
  return sides;
}
