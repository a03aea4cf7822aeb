/*
 * Finds the strongly connected component of each hub, by spreading two marks from it along wins.
 * One pass over the links settles nearly all of a well-mixed graph, with no index to build. A
 * search of the links that a second leaves open then finishes exactly, in linear time.
 */
import { forEachIndex, type Control } from '../../support/control.js';
import { range } from '../../support/sort.js';
import type { Survey } from '../engine.js';
import type { Graph } from '../graph.js';
import { forLinks, type LinkVisitor } from '../rankings.js';
import { doubled } from '../sparse.js';

const BEATS_HUB = 1;
const BEATEN_BY_HUB = 2;
const BOTH = BEATS_HUB | BEATEN_BY_HUB;
/** Steps of the search between two turns of the event loop. */
const STEPS_PER_TURN = 1 << 14;
/** An arc is the item that it leads to, the marks that it carries, and the next arc of its list. */
const ARC_WORDS = 3;

/**
 * The compared items that lack a chain of wins to, or from, the hub of their component: its first
 * item with the greatest min(wins, losses). A tie is a win for both sides.
 */
export async function oneWayItems(
  { graph, survey }: { graph: Graph; survey: Survey },
  control: Control,
): Promise<Uint32Array> {
  const { component, wins, losses } = survey;
  const activity = (item: number): number => Math.min(wins[item], losses[item]);
  const hubs = new Int32Array(survey.componentCount).fill(-1);
  // The marks that some item lacks, although it has the wins or the losses to get them.
  let missing = 0;
  await forEachIndex(control, component.length, 8, (item) => {
    const group = component[item];
    if (group < 0) return;
    missing += Number(wins[item] > 0) + Number(losses[item] > 0);
    if (hubs[group] < 0 || activity(item) > activity(hubs[group])) hubs[group] = item;
  });

  const marks = new Uint8Array(component.length);
  const mark = (item: number, offered: number): boolean => {
    const gained = offered & ~marks[item];
    if (gained === 0) return false;
    marks[item] |= gained;
    if (gained & BEATS_HUB && wins[item] > 0) missing--;
    if (gained & BEATEN_BY_HUB && losses[item] > 0) missing--;
    return true;
  };
  for (const hub of hubs) mark(hub, BOTH);

  // Each item heads a list of the arcs that could yet carry a mark from it. 0 ends a list.
  const heads = new Uint32Array(marks.length);
  let arcs = new Uint32Array(0);
  let lastArc = 0;
  let keepsArcs = false;
  const carry = (from: number, to: number, carried: number): void => {
    mark(to, marks[from] & carried);
    if (!keepsArcs || (carried & ~marks[to]) === 0) return;
    lastArc += ARC_WORDS;
    if (lastArc + ARC_WORDS > arcs.length) arcs = doubled(arcs);
    arcs[lastArc] = to;
    arcs[lastArc + 1] = carried;
    arcs[lastArc + 2] = heads[from];
    heads[from] = lastArc;
  };
  const spread: LinkVisitor = ({ first, second, wins, total }, begin, end) => {
    for (let k = begin; k < end; k++) {
      if ((marks[first[k]] & marks[second[k]]) === BOTH) continue;
      const won = Number(wins[k] > 0);
      const lost = Number(wins[k] < total[k]);
      carry(second[k], first[k], won * BEATS_HUB + lost * BEATEN_BY_HUB);
      carry(first[k], second[k], lost * BEATS_HUB + won * BEATEN_BY_HUB);
    }
  };
  await forLinks(graph, 8, control, spread, () => missing === 0);
  keepsArcs = true;
  await forLinks(graph, 8, control, spread, () => missing === 0);

  // An item waits again only when it gains a mark, so three times at most.
  const items = range(marks.length);
  const waiting = Array.from(items.filter((item) => marks[item] !== 0 && heads[item] !== 0));
  let steps = 0;
  for (const item of waiting) {
    for (let arc = heads[item]; arc !== 0; arc = arcs[arc + 2]) {
      if (mark(arcs[arc], marks[item] & arcs[arc + 1])) waiting.push(arcs[arc]);
      steps++;
      if (steps % STEPS_PER_TURN === 0) await control.pace();
    }
  }
  return items.filter((item) => component[item] >= 0 && marks[item] !== BOTH);
}
