/* The paper's model, as the questions see it. */
import type { Matrix } from '../../engine/engine.js';
import { diagonalOf, times } from '../../engine/matrix.js';
import type { Analysis } from '../analysis.js';
import { coefficientRows } from '../coefficient-rows.js';
import { checkLevel, type CoefficientOptions, type RankingOptions } from '../options.js';
import { rowsAt } from '../question.js';
import type { Coefficient } from '../results.js';
import { modelVariance } from '../variance.js';
import { checkMethodFor, procedureFor } from './choice.js';
import { debiasingOf, robustCovariance } from './debiased.js';
import { freeFitOf, freeSystem } from './free-scores.js';
import type { Kind, LikelySource } from './kind.js';
import { LinearSystem, NO_PENALTY } from './linear-system.js';
import { regressFreeScores } from './regression.js';
import { shrunkOf, shrunkScores, withIntercept } from './shrinkage.js';

/** At λ = 0 no α is missed, and γ is estimated jointly with free scores, as in a plain regression. */
async function freeContextCovariance(analysis: Analysis): Promise<Matrix> {
  const system = await LinearSystem.of(analysis, 'context', async () => ({
    point: analysis.fitted.point,
    covariates: analysis.noColumns,
    free: analysis.design.compared,
    penalty: { ...NO_PENALTY, precision: analysis.fit.tau },
    variance: modelVariance(analysis.data.graph),
  }));
  return system.coefficientCovariance();
}

async function freeCoefficients(analysis: Analysis, level: number): Promise<Coefficient[]> {
  const { beta, variances } = await regressFreeScores(analysis);
  const { gamma } = (await freeFitOf(analysis)).point;
  const ofGamma =
    gamma.length > 0 ? diagonalOf(await (await freeSystem(analysis)).coefficientCovariance()) : [];
  const estimates = beta.map((value, k) => value * analysis.design.scale[k]);
  return coefficientRows(
    analysis,
    [...estimates, ...gamma],
    Float64Array.of(...variances, ...ofGamma),
    level,
  );
}

async function coefficients(
  analysis: Analysis,
  options: CoefficientOptions,
): Promise<Coefficient[]> {
  const { beta, gamma, lambda } = analysis.fit;
  const { variance = 'robust' } = options;
  const level = checkLevel(options.level);
  const method = checkMethodFor(options.method, ['debiased', 'full']);
  if (method === 'full') return freeCoefficients(analysis, level);
  const { modelCovariance } = await debiasingOf(analysis);
  const variances = diagonalOf(
    variance === 'robust' ? await robustCovariance(analysis) : modelCovariance,
  );
  if (lambda === 0 && gamma.length > 0) {
    variances.set(diagonalOf(await freeContextCovariance(analysis)), beta.length);
  }
  return coefficientRows(analysis, [...beta, ...gamma], variances, level);
}

async function shrunkSource(analysis: Analysis, options: RankingOptions): Promise<LikelySource> {
  const { design, fitted, noColumns } = analysis;
  checkMethodFor(options.method, ['full']);
  const asked = await rowsAt(analysis, options.covariates);
  const shrunk = await shrunkOf(analysis);
  const { system, centring, prior, residuals, noise, covariates, covariance } = shrunk;
  const rows = asked === design.covariates ? covariates : await withIntercept(analysis, asked);
  const reason =
    'The free scores are drawn toward what the covariates predict, as far as the data warrant.';
  return {
    system,
    estimator: { dense: system.isDense, rows: noColumns, independent: noColumns, centring },
    scores: times(rows, shrunk.coefficients),
    shrinkage: { prior, residuals, noise, covariates, covariance, rows },
    means: await shrunkScores(analysis, shrunk, rows),
    inferred: { method: 'full', reason, warnings: [...fitted.caveats, ...shrunk.warnings] },
  };
}

export function sparseKind(analysis: Analysis): Kind {
  return {
    procedure: (options) => procedureFor(analysis, options),
    likelySource: (options) => shrunkSource(analysis, options),
    coefficients: (options) => coefficients(analysis, options),
    intrinsic: () => debiasingOf(analysis),
  };
}
