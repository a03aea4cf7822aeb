/* Gives the sides that met their final numbers, which do not depend on the order of the rows. */
import type { Entries } from '../../engine/engine.js';
import type { Graph } from '../../engine/graph.js';
import { type Control, forEachIndex } from '../../support/control.js';
import { range, sortRange } from '../../support/sort.js';
import { placesIn, sortUsed, usedIn } from '../names/names.js';
import { withRankings } from '../rankings/store.js';
import type { Sides } from '../state.js';
import type { Workspace } from '../workspace.js';
import { LABEL_FIELDS, LABEL_KINDS, type SideTable, WORD } from './table.js';

const SIDE_COST = 30;

/** A stable counting sort. A side too short to have the word goes first. */
async function sortByWord(
  { words, starts }: SideTable,
  sides: Uint32Array,
  word: number,
  bound: number,
  control: Control,
): Promise<Uint32Array> {
  const keys = new Uint32Array(sides.length);
  const next = new Uint32Array(bound + 2);
  await forEachIndex(control, sides.length, SIDE_COST, (k) => {
    const at = starts.values[sides[k]] + word;
    keys[k] = at < starts.values[sides[k] + 1] ? words.values[at] + 1 : 0;
    next[keys[k] + 1]++;
  });
  for (let key = 1; key < next.length; key++) next[key] += next[key - 1];
  const sorted = new Uint32Array(sides.length);
  await forEachIndex(control, sides.length, SIDE_COST, (k) => {
    sorted[next[keys[k]]++] = sides[k];
  });
  return sorted;
}

async function membersOf(
  { words, starts }: SideTable,
  order: Uint32Array,
  control: Control,
): Promise<Entries> {
  const offsets = new Uint32Array(order.length + 1);
  const room = new Uint32Array(words.length - WORD.members * (starts.length - 1));
  let size = 0;
  await forEachIndex(control, order.length, SIDE_COST, (side) => {
    const end = starts.values[order[side] + 1];
    for (let at = starts.values[order[side]] + WORD.members; at < end; at++) {
      room[size++] = words.values[at];
    }
    offsets[side + 1] = size;
  });
  const columns = room.subarray(0, size);
  return { rows: order.length, offsets, columns, values: new Float64Array(size).fill(1) };
}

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
  const used = await usedIn([first, second, rankings?.items ?? []], table.size, task);
  const wordOf = (sides: Uint32Array, word: number): Uint32Array =>
    sides.map((side) => words[starts[side] + word]);
  let longest = 0;
  await forEachIndex(task, table.size, SIDE_COST, (side) => {
    const [begin, end] = [starts[side] + WORD.members, starts[side + 1]];
    for (let at = begin; at < end; at++) words[at] = itemMap[words[at]];
    sortRange(words, begin, end);
    longest = Math.max(longest, end - starts[side]);
  });

  // The least significant word goes first: sides end up by members, category, rater and position.
  let order = table.labels.raters ? await sortByWord(table, used, WORD.position, 3, task) : used;
  const names = new Map<string, readonly string[]>();
  for (const kind of LABEL_KINDS.toReversed()) {
    const registry = table.labels[kind];
    if (!registry) continue;
    const labels = wordOf(used, WORD[kind]);
    const { ids, map } = await sortUsed(labels, registry, task);
    names.set(kind, ids);
    await forEachIndex(task, used.length, SIDE_COST, (k) => {
      words[starts[used[k]] + WORD[kind]] = map[labels[k]];
    });
    order = await sortByWord(table, order, WORD[kind], registry.size, task);
  }
  for (let word = longest - 1; word >= WORD.members; word--) {
    order = await sortByWord(table, order, word, itemMap.length, task);
  }

  // The sides that never met go last, and are cut off.
  const numbering = { items: placesIn(order, table.size), clusters: range(graph.clusterCount) };
  const pairs = workspace.amend(graph, { rankings: undefined });
  const records = await workspace.renumber(pairs, numbering);
  const whole = await withRankings(records, [rankings], numbering, workspace);
  const sides: Sides = {
    graph: workspace.amend(whole, { itemCount: order.length }),
    members: await membersOf(table, order, task),
  };
  for (const kind of LABEL_KINDS) {
    const labels = names.get(kind);
    const field = table.fields[LABEL_FIELDS[kind]];
    if (labels) sides[kind] = { labels, of: wordOf(order, WORD[kind]), field };
  }
  if (sides.raters)
    sides.positions = new Int8Array(wordOf(order, WORD.position)).map((word) => word - 1);
  return sides;
}
