/* The pooled model's posterior: ξ = H⁻¹·(g∗ + the prior's noise), plus the error in σ itself. */
import type { Interpolation, Matrix } from '../../engine/engine.js';
import type { Graph } from '../../engine/graph.js';
import { addScaled, at, rowDot, tabulate, times, zeros } from '../../engine/matrix.js';
import { timelineRequest } from '../../fitted/periods.js';
import {
  emptyInterpolation,
  positionFinder,
  priorMeans,
  randomPrior,
  valueAt,
  varianceAt,
  type Posterior,
} from '../../fitted/posterior.js';
import { inSlices } from '../../support/control.js';
import { CareRankError } from '../../support/errors.js';
import { range } from '../../support/sort.js';
import type { Analysis } from '../analysis.js';
import { dispersedVariance, modelVariance } from '../variance.js';
import { scaledBeta } from './debiased.js';
import { LinearSystem } from './linear-system.js';
import type { Procedure, Question } from './procedure.js';

/** Where the data say next to nothing of ln σ², its error stops here: scores are not linear in it. */
const LARGEST_LOG_ERROR = 1;

async function nodeGraph(
  { data, design, task }: Analysis,
  { time, scores }: Posterior,
): Promise<Graph> {
  if (!time?.chains) return data.graph;
  const { request } = timelineRequest(data.graph, time.kind, time.period, design.profile);
  const { graph } = await task.engine.timeline(request, task);
  if (graph.itemCount === scores.length) return graph;
  throw new CareRankError(
    'MODEL_DAMAGED',
    'The saved model is damaged: its periods do not match its records.',
  );
}

export function pooledSystem(analysis: Analysis, posterior: Posterior): Promise<LinearSystem> {
  const { design, fit, task } = analysis;
  return LinearSystem.of(analysis, 'pooled', async () => {
    const graph = await nodeGraph(analysis, posterior);
    const point = { scores: posterior.scores, variances: posterior.variances, gamma: fit.gamma };
    const plain = modelVariance(graph, posterior.dispersion);
    return {
      graph,
      point,
      covariates: zeros(graph.itemCount, 0),
      free: range(graph.itemCount),
      prior: randomPrior(design, priorMeans(design), posterior),
      variance: plain.kind === 'curvature' ? plain : await dispersedVariance(graph, point, task),
    };
  });
}

/** How the nodes' scores and the coefficients move when ln σ² is one standard error higher. */
export function spreadError(system: LinearSystem, posterior: Posterior): Promise<Float64Array> {
  const { analysis, given } = system;
  return analysis.cached('spread error', async () => {
    const { compared, covariates } = analysis.design;
    const beta = scaledBeta(analysis);
    const pull = zeros(1, system.width);
    let information = 0;
    await inSlices(analysis.task, compared.length, 10 + 2 * beta.length, (begin, end) => {
      for (const item of compared.subarray(begin, end)) {
        const force =
          given.prior.precision * (posterior.scores[item] - rowDot(covariates, item, beta));
        pull.values[item] = force;
        for (let k = 0; k < beta.length; k++)
          pull.values[posterior.scores.length + k] -= force * at(covariates, item, k);
        information += (1 - posterior.variances[item] / posterior.spread ** 2) ** 2 / 2;
      }
    });
    const error = posterior.isSpreadLearnt
      ? Math.min(LARGEST_LOG_ERROR, 1 / Math.sqrt(information))
      : 0;
    return (await system.solve(pull)).solutions.values.map((value) => error * value);
  });
}

/** Where each item stands among the nodes at the model's time, and its variance there. */
async function positionsOf(
  { data, task }: Analysis,
  posterior: Posterior,
): Promise<{ interpolation: Interpolation; variances: Float64Array }> {
  const positionOf = positionFinder(posterior.time);
  const interpolation = emptyInterpolation(data.ids.length);
  const variances = new Float64Array(data.ids.length);
  await inSlices(
    task,
    variances.length,
    (20 * posterior.scores.length) / variances.length,
    (begin, end) => {
      for (let item = begin; item < end; item++) {
        const position = positionOf(item);
        interpolation.before[item] = position.before;
        interpolation.after[item] = position.after;
        interpolation.share[item] = position.share;
        interpolation.deviation[item] =
          data.survey.component[item] < 0 ? 0 : Math.sqrt(position.variance);
        variances[item] =
          data.survey.component[item] < 0 ? posterior.spread ** 2 : varianceAt(position, posterior);
      }
    },
  );
  return { interpolation, variances };
}

/** Z less what the nodes' scores already hold of β. No columns where that is nothing. */
function unexplainedRows(system: LinearSystem, rows: Matrix): Promise<Matrix> | Matrix {
  const { means = rows } = system.given.prior.random ?? {};
  if (rows === means) return system.analysis.noColumns;
  return tabulate(
    system.analysis.task,
    rows.rows,
    rows.columns,
    (i, k) => at(rows, i, k) - at(means, i, k),
  );
}

export async function pooledProcedure(
  analysis: Analysis,
  posterior: Posterior,
  question: Question,
): Promise<Procedure> {
  const { design, fitted, task } = analysis;
  const system = await pooledSystem(analysis, posterior);
  const { interpolation, variances } = await positionsOf(analysis, posterior);
  const rows = await unexplainedRows(system, question.rows);
  const scores = fitted.point.scores.slice();
  if (question.rows !== design.covariates) {
    addScaled(scores, 1, times(question.rows, scaledBeta(analysis)));
    addScaled(scores, -1, times(design.covariates, scaledBeta(analysis)));
  }
  const error = await spreadError(system, posterior);
  const ofBeta = error.subarray(posterior.scores.length);
  const { before, after, share } = interpolation;
  const independent = await tabulate(task, scores.length, 1, (item) => {
    const position = { before: before[item], after: after[item], share: share[item], variance: 0 };
    return valueAt(position, error) + rowDot(rows, item, ofBeta);
  });
  const hasChains = posterior.time?.chains !== undefined;
  return {
    scores,
    // The prior orders all items, even those that never meet.
    group: new Int32Array(scores.length),
    warnings: [],
    noise: system.given.variance,
    system,
    estimator: {
      dense: system.isDense(question.denseLimit),
      rows,
      independent,
      ...(hasChains && { interpolation }),
    },
    denseLimit: question.denseLimit,
    localVariances: variances,
  };
}
