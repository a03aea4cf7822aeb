/*
 * The engines' Firth term sees only a node's own games. Where a whole group wins or loses every game
 * against the rest, it lets the gap grow for ever, and the gap's standard error faster still. The
 * exact term would spread one tied game over the links between the two, so that is added here, and
 * the fit made again for as long as any gap runs away.
 */
import { UnionFind } from '../../support/union-find.js';
import type { FirthRequest, Point, ScoreFit } from '../engine.js';
import type { Graph } from '../graph.js';
import { forLinks, type LinkVisitor } from '../rankings.js';
import { shapeOf, allocateGraph } from '../records.js';
import type { Task } from '../task.js';

/** A gap that runs away passes this margin well before the fit stops. */
const RUNAWAY_MARGIN = 6;
/** Tying one link can show another to be loose, though seldom more than twice. */
const MAX_ROUNDS = 50;

interface Link {
  first: number;
  second: number;
  weight: number;
  context?: Float64Array;
  ties: number;
}

/** Those between the pieces that the graph falls into without its runaway links. */
async function looseLinks(
  graph: Graph,
  { scores, gamma }: Point,
  spanningLinks: number,
  task: Task,
): Promise<Link[]> {
  const { itemCount, contextCount: q } = graph;
  const pieces = new UnionFind(itemCount);
  let joinsLeft = spanningLinks;
  const joinIfHeld: LinkVisitor = ({ first, second, total, wins, context }, begin, end) => {
    for (let k = begin; k < end; k++) {
      if (pieces.find(first[k]) === pieces.find(second[k])) continue;
      let margin = scores[first[k]] - scores[second[k]];
      for (let j = 0; context && j < q; j++) margin += context[k * q + j] * gamma[j];
      const isUpset = margin > 0 ? wins[k] < total[k] : wins[k] > 0;
      if (!isUpset && Math.abs(margin) >= RUNAWAY_MARGIN) continue;
      pieces.join(first[k], second[k]);
      joinsLeft--;
    }
  };
  // Most graphs hold together long before their last record.
  await forLinks(graph, 10, task, joinIfHeld, () => joinsLeft === 0);
  if (joinsLeft === 0) return [];

  const sizes = new Uint32Array(itemCount);
  for (let node = 0; node < itemCount; node++) sizes[pieces.find(node)]++;
  const games = new Float64Array(itemCount);
  const links: Link[] = [];
  await forLinks(graph, 10, task, ({ first, second, total, weight, context }, begin, end) => {
    for (let k = begin; k < end; k++) {
      const a = pieces.find(first[k]);
      const b = pieces.find(second[k]);
      // The engines' term already holds a node that is a piece on its own.
      if (a === b || sizes[a] === 1 || sizes[b] === 1) continue;
      const keys = { weight: weight?.[k] ?? 1, context: context?.subarray(k * q, (k + 1) * q) };
      links.push({ first: first[k], second: second[k], ties: total[k], ...keys });
      games[a] += total[k];
      games[b] += total[k];
    }
  });
  for (const link of links)
    link.ties /= Math.min(games[pieces.find(link.first)], games[pieces.find(link.second)]);
  return links;
}

/** The fit has no use for clusters or times, so the result has none. */
async function withTies(graph: Graph, links: Link[], task: Task): Promise<Graph> {
  const { itemCount, contextCount: q, rankings } = graph;
  const columns = { clusterCount: 0, cluster: undefined, time: undefined, rankings: undefined };
  const added = allocateGraph(
    { ...shapeOf(graph), ...columns, weighted: true, wide: true, timed: false },
    links.length,
  );
  links.forEach(({ first, second, weight, context, ties }, k) => {
    added.first[k] = first;
    added.second[k] = second;
    added.total[k] = ties;
    added.wins[k] = ties / 2;
    added.squares[k] = ties / 4;
    added.weight?.set([weight], k);
    added.context?.set(context ?? [], k * q);
  });
  const graphs = [{ ...graph, ...columns }, added];
  const folded = await task.engine.refold({ graphs, itemCount, clusterCount: 0 }, task);
  if (!rankings) return folded;
  return { ...folded, rankings: { ...rankings, cluster: undefined, time: undefined } };
}

/** `spanningLinks` is the number of compared nodes, less that of the connected components. */
export async function fitFreeScores(
  request: FirthRequest & { spanningLinks: number },
  task: Task,
): Promise<ScoreFit> {
  let { graph } = request;
  for (let round = 1; ; round++) {
    const fit = await task.engine.firth({ ...request, graph }, task);
    if (fit.summary.stop === 'notFinite') return fit;
    const links = await looseLinks(graph, fit, request.spanningLinks, task);
    if (links.length === 0) return fit;
    if (round === MAX_ROUNDS)
      return { ...fit, summary: { ...fit.summary, stop: 'iterationLimit' } };
    graph = await withTies(graph, links, task);
  }
}
