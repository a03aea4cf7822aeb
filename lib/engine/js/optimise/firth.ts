import { inSlices, type Control } from '../../../support/control.js';
import { range } from '../../../support/sort.js';
import { UnionFind } from '../../../support/union-find.js';
import type { FirthRequest, Point, ScoreFit } from '../../engine.js';
import type { Graph } from '../../graph.js';
import { zeros } from '../../matrix.js';
import { LEAST_DAMPING, SchurComplement } from '../linalg/schur.js';
import { InformationMatrix } from '../model/likelihood.js';
import { marginOf } from '../model/pairs.js';
import { penalisedHessian } from '../model/penalty.js';
import { fold } from '../records/fold.js';
import { NO_VALUES } from '../records/graph-data.js';
import { withLinks } from '../records/rankings.js';
import { minimise, type Linearisation } from './newton.js';

const RUNAWAY_MARGIN = 6;
const MAX_ROUNDS = 50;

function holdsTogether(graph: Graph, record: number, point: Point): boolean {
  const margin = marginOf(graph, point, record);
  const upsets = margin > 0 ? graph.total[record] - graph.wins[record] : graph.wins[record];
  return upsets > 0 || Math.abs(margin) < RUNAWAY_MARGIN;
}

/** The graph with ties added on the links that ran away at `point`, or nothing if none did. */
async function withLinksTied(
  { graph: given, spanningLinks }: FirthRequest,
  point: Point,
  control: Control,
): Promise<Graph | undefined> {
  const graph = await withLinks(given, control);
  const { first, second } = graph;
  const pieces = new UnionFind(graph.itemCount);
  let joinsLeft = spanningLinks;
  await inSlices(control, first.length, 10, (begin, end) => {
    for (let record = begin; record < end && joinsLeft > 0; record++) {
      if (pieces.find(first[record]) === pieces.find(second[record])) continue;
      if (!holdsTogether(graph, record, point)) continue;
      pieces.join(first[record], second[record]);
      joinsLeft--;
    }
  });
  if (joinsLeft === 0) return undefined;

  const sizes = new Uint32Array(graph.itemCount);
  for (let node = 0; node < sizes.length; node++) sizes[pieces.find(node)]++;
  const forEachLink = (visit: (record: number, a: number, b: number) => void): Promise<void> =>
    inSlices(control, first.length, 10, (begin, end) => {
      for (let record = begin; record < end; record++) {
        const a = pieces.find(first[record]);
        const b = pieces.find(second[record]);
        if (a !== b && sizes[a] > 1 && sizes[b] > 1) visit(record, a, b);
      }
    });
  const games = new Float64Array(graph.itemCount);
  await forEachLink((record, a, b) => {
    games[a] += graph.total[record];
    games[b] += graph.total[record];
  });
  if (!games.some((count) => count > 0)) return undefined;

  // The records are folded again. A ranking's link counts for its ties alone, or else is passed
  // over, as a row of an item against itself.
  const size = given.first.length;
  const b = first.slice();
  b.set(given.second);
  const counts = new Float64Array(3 * first.length);
  await inSlices(control, size, 4, (begin, end) => {
    for (let record = begin; record < end; record++) {
      counts[3 * record] = graph.total[record];
      counts[3 * record + 1] = graph.wins[record];
    }
  });
  await forEachLink((record, one, other) => {
    const ties = graph.total[record] / Math.min(games[one], games[other]);
    b[record] = second[record];
    counts[3 * record] += ties;
    counts[3 * record + 1] += ties / 2;
  });
  const { itemCount, contextCount, weight, context } = graph;
  const rows = { itemCount, clusterCount: 0, contextCount, a: first, b, counts, weight, context };
  return { ...(await fold(rows, control)), rankings: given.rankings };
}

async function fitOnce(request: FirthRequest, control: Control): Promise<ScoreFit> {
  const { graph, start } = request;
  const n = graph.itemCount;
  const matrix = new InformationMatrix(graph);
  const pointOf = (values: Float64Array): Point => ({
    scores: values.subarray(0, n),
    gamma: values.subarray(n),
  });
  async function linearise(values: Float64Array): Promise<Linearisation> {
    await matrix.moveWithFirthTo(pointOf(values), control);
    const projection = await matrix.project(zeros(n, 0), control);
    const none = { precision: 0, ridge: NO_VALUES };
    const whole = await penalisedHessian(matrix, projection, none, control);
    const hessian = await SchurComplement.create(whole, range(n), LEAST_DAMPING, control);
    return { objective: matrix.evaluation.loss, gradient: matrix.evaluation.gradient, hessian };
  }
  const unknowns = new Float64Array(n + graph.contextCount);
  unknowns.set(start.scores);
  unknowns.set(start.gamma, n);
  const summary = await minimise(request, { pointOf, linearise }, unknowns, control);
  return { scores: unknowns.slice(0, n), gamma: unknowns.slice(n), summary };
}

export async function firth(given: FirthRequest, control: Control): Promise<ScoreFit> {
  for (let round = 1, request = given; ; round++) {
    const fit = await fitOnce(request, control);
    if (fit.summary.stop === 'notFinite') return fit;
    const graph = await withLinksTied(request, fit, control);
    if (!graph) return fit;
    if (round === MAX_ROUNDS)
      return { ...fit, summary: { ...fit.summary, stop: 'iterationLimit' } };
    request = { ...request, graph };
  }
}
