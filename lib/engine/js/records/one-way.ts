/*
 * Finds the strongly connected component of each hub, by spreading two marks from it along wins:
 * two passes over the records, then a search of those that they leave open.
 */
import { inSlices, type Control } from '../../../support/control.js';
import type { OneWayRequest, Survey } from '../../api/records.js';
import type { Graph } from '../../graph.js';
import { withLinks } from './rankings.js';

const BEATS_HUB = 1;
const BEATEN_BY_HUB = 2;
const BOTH = BEATS_HUB | BEATEN_BY_HUB;

/** Steps of the search between two turns of the event loop. */
const STEPS_PER_TURN = 1 << 14;

/** Hubs have both marks, and so have the items that were never compared. */
async function firstMarks(survey: Survey, control: Control): Promise<Uint8Array> {
  const { component, wins, losses } = survey;
  const activity = (item: number): number => Math.min(wins[item], losses[item]);
  const marks = new Uint8Array(component.length);
  const hubs = new Int32Array(survey.componentCount).fill(-1);
  await inSlices(control, component.length, 8, (begin, end) => {
    for (let item = begin; item < end; item++) {
      const group = component[item];
      if (group < 0) marks[item] = BOTH;
      else if (hubs[group] < 0 || activity(item) > activity(hubs[group])) hubs[group] = item;
    }
  });
  for (const hub of hubs) marks[hub] = BOTH;
  return marks;
}

/** Passes marks across a record, and says whether it could yet pass more. */
function spread(graph: Graph, marks: Uint8Array, record: number): boolean {
  const first = graph.first[record];
  const second = graph.second[record];
  if ((marks[first] & marks[second]) === BOTH) return false;
  const won = Number(graph.wins[record] > 0);
  const lost = Number(graph.wins[record] < graph.total[record]);
  const toFirst = won * BEATS_HUB + lost * BEATEN_BY_HUB;
  const toSecond = lost * BEATS_HUB + won * BEATEN_BY_HUB;
  marks[first] |= marks[second] & toFirst;
  marks[second] |= marks[first] & toSecond;
  return ((toFirst & ~marks[first]) | (toSecond & ~marks[second])) !== 0;
}

async function search(
  graph: Graph,
  marks: Uint8Array,
  open: Uint32Array,
  control: Control,
): Promise<void> {
  const { itemCount, first, second } = graph;
  // Link 2k is the first side of open[k] and 2k + 1 the second. Each item heads a list of its own.
  const END = 0xffffffff;
  const heads = new Uint32Array(itemCount).fill(END);
  const links = new Uint32Array(2 * open.length);
  await inSlices(control, links.length, 8, (begin, end) => {
    for (let link = begin; link < end; link++) {
      const item = (link & 1 ? second : first)[open[link >>> 1]];
      links[link] = heads[item];
      heads[item] = link;
    }
  });

  // An item waits again only when it gains a mark, so three times at most.
  const waiting: number[] = [];
  await inSlices(control, itemCount, 4, (begin, end) => {
    for (let item = begin; item < end; item++) {
      if (marks[item] !== 0 && heads[item] !== END) waiting.push(item);
    }
  });
  let steps = 0;
  for (let next = 0; next < waiting.length; next++) {
    for (let link = heads[waiting[next]]; link !== END; link = links[link]) {
      const record = open[link >>> 1];
      const firstBefore = marks[first[record]];
      const secondBefore = marks[second[record]];
      spread(graph, marks, record);
      if (marks[first[record]] !== firstBefore) waiting.push(first[record]);
      if (marks[second[record]] !== secondBefore) waiting.push(second[record]);
      steps++;
      if (steps % STEPS_PER_TURN === 0) await control.pace();
    }
  }
}

export async function oneWayItems(
  { graph: given, survey }: OneWayRequest,
  control: Control,
): Promise<{ items: Uint32Array }> {
  const graph = await withLinks(given, control);
  const size = graph.first.length;
  const marks = await firstMarks(survey, control);
  await inSlices(control, size, 6, (begin, end) => {
    for (let record = begin; record < end; record++) spread(graph, marks, record);
  });
  if (marks.every((mark) => mark === BOTH)) return { items: new Uint32Array(0) };

  const open = new Uint32Array(size);
  let openCount = 0;
  await inSlices(control, size, 6, (begin, end) => {
    for (let record = size - 1 - begin; record >= size - end; record--) {
      if (spread(graph, marks, record)) open[openCount++] = record;
    }
  });
  await search(graph, marks, open.subarray(0, openCount), control);

  const items: number[] = [];
  await inSlices(control, marks.length, 4, (begin, end) => {
    for (let item = begin; item < end; item++) if (marks[item] !== BOTH) items.push(item);
  });
  return { items: Uint32Array.from(items) };
}
