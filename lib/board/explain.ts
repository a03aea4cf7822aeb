/* What stands behind a board: its coefficients, and the paper's test of whether they say it all. */
import type { CrossValidationPoint } from '../fitted/fit-state.js';
import type { Analysis } from '../inference/analysis.js';
import { kindOf } from '../inference/methods/choice.js';
import type { Inference } from '../inference/options.js';
import { goodnessOfFit, intrinsicScores } from '../inference/questions/intrinsic.js';
import type { Coefficient, GoodnessOfFit, IntrinsicScore } from '../inference/results.js';
import { answering } from '../model/sparse.js';
import type { Warning } from '../support/errors.js';

export interface ExplainOptions extends Inference {
  /** For a model from `rank`, the test costs a sparse fit, so by default it needs covariates. */
  test?: boolean;
}

export interface Explanation {
  /** β, then γ. */
  coefficients: Coefficient[];
  /** Absent without the test, which a model from `fit` has only if it is sparse. */
  goodnessOfFit?: Omit<GoodnessOfFit, 'warnings'>;
  /** The items that the test finds off their covariates, the clearest first. */
  standouts: (IntrinsicScore & { label?: string })[];
  /** These four are of the sparse fit behind the test, or without a test, the model's own. */
  lambda: number;
  tau: number;
  crossValidation: CrossValidationPoint[];
  supportSize: number;
  warnings: Warning[];
}

/** The items whose own statistic would be enough for the test to reject. */
async function standoutsOf(paper: Analysis, criticalValue: number) {
  const statistic = (item: IntrinsicScore): number => Math.abs(item.debiased) / item.standardError;
  return (await intrinsicScores(paper))
    .filter((item) => statistic(item) > criticalValue)
    .sort((a, b) => statistic(b) - statistic(a))
    .map((item) => {
      const label = paper.data.labels?.get(item.id);
      return label ? { ...item, label } : item;
    });
}

export async function explain(analysis: Analysis, options: ExplainOptions): Promise<Explanation> {
  const { data, fit } = analysis;
  const hasCovariates = fit.beta.length > 0;
  const { test = hasCovariates || !fit.choice } = options;
  // The paper's model knows nothing of teams, categories or raters.
  const canTest = fit.choice ? !data.sides : !fit.posterior;
  const coefficients =
    hasCovariates || fit.gamma.length > 0 ? await kindOf(analysis).coefficients() : [];
  const paper = test && canTest ? await answering(analysis, 'goodnessOfFit') : undefined;
  const { fit: sparse, support } = (paper ?? analysis).fitted;
  const { lambda, tau } = sparse;
  const crossValidation = structuredClone(sparse.crossValidation);
  const penalties = { lambda, tau, crossValidation, supportSize: support.length };
  if (!paper) return { coefficients, standouts: [], ...penalties, warnings: [] };

  const { warnings: all, ...result } = await goodnessOfFit(paper);
  const standouts =
    result.reject && hasCovariates ? await standoutsOf(paper, result.criticalValue) : [];
  // That warning is of the sparse fit's ranks, and `rank` has allowed for it in its own.
  const warnings = all.filter(({ code }) => !fit.choice || code !== 'MATCHED_OPPONENTS');
  return { coefficients, goodnessOfFit: result, standouts, ...penalties, warnings };
}
