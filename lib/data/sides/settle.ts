/* Gives the sides that met their final numbers, which do not depend on the order of the rows. */
import type { Entries } from '../../engine/engine.js';
import type { Graph } from '../../engine/graph.js';
import { type Control, inSlices } from '../../support/control.js';
import { range } from '../../support/sort.js';
import { type Registry, sortNames } from '../names/names.js';
import { sortRange, withRankings } from '../rankings/join.js';
import type { Sides } from '../state.js';
import type { Workspace } from '../workspace.js';
import { LABEL_FIELDS, LABEL_KINDS, type SideTable, WORD } from './table.js';

/** Calls `visit` with each index below `count`, letting the event loop turn. */
function forEach(control: Control, count: number, visit: (at: number) => void): Promise<void> {
  return inSlices(control, count, 30, (begin, end) => {
    for (let at = begin; at < end; at++) visit(at);
  });
}

async function usedSides(graph: Graph, count: number, control: Control): Promise<Uint32Array> {
  const isUsed = new Uint8Array(count);
  for (const sides of [graph.first, graph.second, graph.rankings?.items ?? []]) {
    await forEach(control, sides.length, (at) => {
      isUsed[sides[at]] = 1;
    });
  }
  return range(count).filter((side) => isUsed[side]);
}

/** Renumbers one word of the sides by its label's name, and forgets the labels that none has. */
async function sortLabels(
  { words, starts }: SideTable,
  used: Uint32Array,
  word: number,
  { added: names }: Registry,
  control: Control,
): Promise<string[]> {
  const { values } = words;
  const ranks = new Int32Array(names.length).fill(-1);
  await forEach(control, used.length, (k) => {
    ranks[values[starts.values[used[k]] + word]] = 0;
  });
  const order = (await sortNames(names, control)).filter((label) => ranks[label] === 0);
  for (let rank = 0; rank < order.length; rank++) ranks[order[rank]] = rank;
  await forEach(control, used.length, (k) => {
    const at = starts.values[used[k]] + word;
    values[at] = ranks[values[at]];
  });
  return Array.from(order, (label) => names[label]);
}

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
  await forEach(control, sides.length, (k) => {
    const at = starts.values[sides[k]] + word;
    keys[k] = at < starts.values[sides[k] + 1] ? words.values[at] + 1 : 0;
    next[keys[k] + 1]++;
  });
  for (let key = 1; key < next.length; key++) next[key] += next[key - 1];
  const sorted = new Uint32Array(sides.length);
  await forEach(control, sides.length, (k) => {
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
  await forEach(control, order.length, (side) => {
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
  const used = await usedSides(graph, table.size, task);
  let longest = 0;
  await forEach(task, table.size, (side) => {
    const [begin, end] = [starts[side] + WORD.members, starts[side + 1]];
    for (let at = begin; at < end; at++) words[at] = itemMap[words[at]];
    sortRange(words, begin, end);
    longest = Math.max(longest, end - starts[side]);
  });

  // The least significant word goes first: sides end up by members, category, rater and position.
  let order = table.labels.raters ? await sortByWord(table, used, WORD.position, 3, task) : used;
  const names = new Map<string, string[]>();
  for (const kind of LABEL_KINDS.toReversed()) {
    const registry = table.labels[kind];
    if (!registry) continue;
    names.set(kind, await sortLabels(table, used, WORD[kind], registry, task));
    order = await sortByWord(table, order, WORD[kind], registry.size, task);
  }
  for (let word = longest - 1; word >= WORD.members; word--) {
    order = await sortByWord(table, order, word, itemMap.length, task);
  }

  // The engines renumber one to one, so the sides that never met go last and are cut off.
  const map = new Int32Array(table.size).fill(-1);
  for (let side = 0; side < order.length; side++) map[order[side]] = side;
  let spare = order.length;
  const items = new Uint32Array(map.map((side) => (side < 0 ? spare++ : side)).buffer);
  const numbering = { items, clusters: range(graph.clusterCount) };
  const { rankings } = graph;
  const pairs = workspace.amend(graph, { rankings: undefined });
  const records = await workspace.renumber(pairs, items, numbering.clusters);
  const whole = await withRankings(records, [rankings], numbering, workspace);
  const sides: Sides = {
    graph: workspace.amend(whole, { itemCount: order.length }),
    members: await membersOf(table, order, task),
  };
  const wordOf = (word: number): Uint32Array => order.map((side) => words[starts[side] + word]);
  for (const kind of LABEL_KINDS) {
    const labels = names.get(kind);
    const field = table.fields[LABEL_FIELDS[kind]];
    if (labels) sides[kind] = { labels, of: wordOf(WORD[kind]), field };
  }
  if (sides.raters) sides.positions = new Int8Array(wordOf(WORD.position)).map((word) => word - 1);
  return sides;
}
