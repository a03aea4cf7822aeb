/* Which method answers a question about a sparse model, and why. */
import type { Inferred, Method } from '../results.js';
import { CareRankError, type Warning } from '../../support/errors.js';
import { checkChoice } from '../../support/options.js';
import type { Analysis } from '../analysis.js';
import { debiasedProcedure, debiasedScores, debiasingOf } from './debiased.js';
import { freeFitOf } from './free-scores.js';
import { fullProcedure } from './full.js';
import { checkMethod, type RankingOptions } from '../options.js';
import type { Procedure } from './procedure.js';
import { rowsAt } from '../question.js';
import { isSparseEnough, refitProcedure, supportOf } from './refit.js';

/** In standard errors: how far the debiased scores may be from the free ones. */
const TYPICAL_GAP = 0.15;
const LARGEST_GAP = 1;

const PROCEDURES = { debiased: debiasedProcedure, refit: refitProcedure, full: fullProcedure };
type SparseMethod = keyof typeof PROCEDURES;

async function gapsToFreeScores(analysis: Analysis): Promise<{ typical: number; largest: number }> {
  const { compared, covariates } = analysis.design;
  const { hessian, standardError } = await debiasingOf(analysis);
  const free = (await freeFitOf(analysis)).point.scores;
  await analysis.task.pace();
  const gaps = (await debiasedScores(analysis, covariates)).map(
    (score, item) => score - free[item],
  );
  await analysis.task.pace();
  let shift = 0;
  let weight = 0;
  for (const item of compared) {
    shift += hessian.diagonal[item] * gaps[item];
    weight += hessian.diagonal[item];
  }
  let squares = 0;
  let largest = 0;
  for (const item of compared) {
    const gap = Math.abs(gaps[item] - shift / weight) / standardError[item];
    squares += gap * gap;
    largest = Math.max(largest, gap);
  }
  return { typical: Math.sqrt(squares / compared.length), largest };
}

/** Why the methods that assume sparsity cannot be trusted here, or nothing if they can. */
function objectionToSparsity(analysis: Analysis): Promise<string | undefined> {
  return analysis.cached('sparsity check', async () => {
    if (analysis.data.survey.componentCount > 1)
      return 'the items fall into groups that never meet';
    // With most α free the two sets of scores agree whatever the graph, so the gaps would not show
    // that the debiased variance 1/D ignores how weakly leagues or levels of skill are linked.
    if (analysis.fit.lambda === 0) return 'every item has a score of its own';
    if (!isSparseEnough(analysis, supportOf(analysis).length)) {
      return 'half or more of the items have a score of their own';
    }
    const { typical, largest } = await gapsToFreeScores(analysis);
    if (typical <= TYPICAL_GAP && largest <= LARGEST_GAP) return undefined;
    return (
      `the sparse model's scores are typically ${typical.toFixed(2)}, and up to ` +
      `${largest.toFixed(2)}, standard errors from those fitted without it`
    );
  });
}

async function choose(
  analysis: Analysis,
  asked: SparseMethod | 'auto',
): Promise<Inferred & { method: SparseMethod }> {
  const objection = asked === 'full' ? undefined : await objectionToSparsity(analysis);
  if (asked === 'auto') {
    const reason = objection
      ? `Sparsity is not assumed, because ${objection}.`
      : "The sparse model's scores agree with those fitted without it, so sparsity is assumed.";
    return { method: objection ? 'full' : 'debiased', reason, warnings: [] };
  }
  const message =
    `The method '${asked}' assumes that few items have an intrinsic score, but ${objection}. ` +
    "Its intervals may be too narrow; the method 'full' does not assume this.";
  const warnings: Warning[] = objection ? [{ code: 'NOT_SPARSE', message }] : [];
  return { method: asked, reason: 'This method was asked for.', warnings };
}

/** The method asked for, if it is one of those `allowed` for a sparse model; else 'auto'. */
export function checkMethodFor<Allowed extends Method>(
  method: unknown,
  allowed: readonly Allowed[],
): Allowed | 'auto' {
  const asked = checkMethod(method);
  if (asked === 'auto') return asked;
  if (asked !== 'pooled') return checkChoice('method', asked, allowed);
  throw new CareRankError(
    'WRONG_MODEL',
    "The method 'pooled' needs a model fitted with pooled: true (--pooled).",
  );
}

/** The procedure for a call's options, and what its result must say about it. */
export async function procedureFor(
  analysis: Analysis,
  options: RankingOptions,
): Promise<{ procedure: Procedure; inferred: Inferred }> {
  const rows = await rowsAt(analysis, options.covariates);
  const asked = checkMethodFor(options.method, ['debiased', 'refit', 'full']);
  const { method, reason, warnings } = await choose(analysis, asked);
  const procedure = await PROCEDURES[method](analysis, rows);
  const all = [...analysis.fitted.caveats, ...warnings, ...procedure.warnings];
  return { procedure, inferred: { method, reason, warnings: all } };
}
