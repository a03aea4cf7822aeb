import type { Analysis } from './analysis.js';
import type { Coefficient } from './results.js';
import { standardErrorOf } from './uncertainty.js';

/** β in the user's units and then γ, given their variances in the scaled coordinates. */
export async function coefficientRows(
  analysis: Analysis,
  estimates: readonly number[],
  variances: Float64Array,
  level: number,
): Promise<Coefficient[]> {
  const { data, design } = analysis;
  const uncertainty = await analysis.uncertaintyAt(level);
  return [...data.covariateNames, ...data.contextNames].map((name, k) => {
    const error = standardErrorOf(variances[k]) * (design.scale.at(k) ?? 1);
    return { name, estimate: estimates[k], ...uncertainty(estimates[k], error) };
  });
}
