/*
 * The approximate Firth term sees only an item's own games. Where a whole group wins or loses every
 * game against the rest, it lets the gap grow for ever, and the gap's standard error faster still.
 * The exact term would spread one tied game over the links between the two, so that is added here.
 */
import type { FirthFit, FirthRequest, Point } from '../../engine/engine.js';
import type { Graph } from '../../engine/graph.js';
import { UnionFind } from '../../support/union-find.js';
import { inSlices } from '../../support/control.js';
import type { Analysis } from '../analysis.js';

/** A gap that runs away passes this margin well before the fit stops. */
const RUNAWAY_MARGIN = 6;
/** Tying one link can show another to be loose. */
const MAX_ROUNDS = 8;
const RECORDS_PER_LOOK = 1 << 16;

function holdsTogether(graph: Graph, record: number, { scores, gamma }: Point): boolean {
  const { first, second, wins, total, context } = graph;
  let margin = scores[first[record]] - scores[second[record]];
  for (let k = 0; context && k < gamma.length; k++) {
    margin += gamma[k] * context[record * gamma.length + k];
  }
  const hasUpset = margin > 0 ? wins[record] < total[record] : wins[record] > 0;
  return hasUpset || Math.abs(margin) < RUNAWAY_MARGIN;
}

/** Each item's piece of the graph without its runaway links; nothing if those split no component. */
async function piecesAt(
  { data, design, task }: Analysis,
  graph: Graph,
  point: Point,
): Promise<Uint32Array | undefined> {
  const sets = new UnionFind(graph.itemCount);
  let joinsLeft = design.compared.length - data.survey.componentCount;
  // Most graphs hold together long before their last record.
  for (let record = 0; record < graph.first.length && joinsLeft > 0; record++) {
    if (record % RECORDS_PER_LOOK === 0) await task.pace();
    const [a, b] = [graph.first[record], graph.second[record]];
    if (sets.find(a) === sets.find(b) || !holdsTogether(graph, record, point)) continue;
    sets.join(a, b);
    joinsLeft--;
  }
  if (joinsLeft === 0) return undefined;
  return new Uint32Array(graph.itemCount).map((_, item) => sets.find(item));
}

/** The graph with ties added on the links that ran away at `point`, or nothing if none did. */
async function withLinksTied(
  analysis: Analysis,
  graph: Graph,
  point: Point,
): Promise<Graph | undefined> {
  const piece = await piecesAt(analysis, graph, point);
  if (!piece) return undefined;
  const [sizes, games] = [new Uint32Array(piece.length), new Float64Array(piece.length)];
  for (const own of piece) sizes[own]++;
  // The approximate term already holds an item that is a piece on its own.
  const forEachLink = (visit: (record: number, a: number, b: number) => void): Promise<void> =>
    inSlices(analysis.task, graph.first.length, 10, (begin, end) => {
      for (let record = begin; record < end; record++) {
        const [a, b] = [piece[graph.first[record]], piece[graph.second[record]]];
        if (a !== b && sizes[a] > 1 && sizes[b] > 1) visit(record, a, b);
      }
    });
  await forEachLink((record, a, b) => {
    games[a] += graph.total[record];
    games[b] += graph.total[record];
  });
  if (!games.some((count) => count > 0)) return undefined;

  const [total, wins] = [new Float64Array(graph.total), new Float64Array(graph.wins)];
  await forEachLink((record, a, b) => {
    const ties = graph.total[record] / Math.min(games[a], games[b]);
    total[record] += ties;
    wins[record] += ties / 2;
  });
  // The fit reads no squares, but they must have the type of the other two.
  return { ...graph, total, wins, squares: wins };
}

/** The engine's Firth fit, made again while any gap runs away. */
export async function finiteFirth(analysis: Analysis, request: FirthRequest): Promise<FirthFit> {
  const { task } = analysis;
  for (let round = 1, { graph } = request; ; round++) {
    const fit = await task.engine.firth({ ...request, graph }, task);
    const tied = round < MAX_ROUNDS ? await withLinksTied(analysis, graph, fit) : undefined;
    if (!tied) return fit;
    graph = tied;
  }
}
