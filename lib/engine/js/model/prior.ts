import type { Control } from '../../../support/control.js';
import type { Matrix, Prior, Projection } from '../../engine.js';
import { invert } from '../linalg/inverse.js';
import type { BorderedMatrix } from '../linalg/schur.js';
import type { InformationMatrix } from './likelihood.js';

/** Adds the prior's precision to a dense matrix over α on `nodeCount` nodes, then β and γ. */
export function addPrecision(prior: Prior, nodeCount: number, { rows, values }: Matrix): void {
  for (let k = 0; k < nodeCount + prior.ridge.length; k++) {
    values[k * rows + k] += k < nodeCount ? prior.precision : prior.ridge[k - nodeCount];
  }
}

export async function objectiveHessian(
  { edges, evaluation }: InformationMatrix,
  { border, corner }: Projection,
  prior: Prior,
  control: Control,
): Promise<BorderedMatrix> {
  const ridged = { ...corner, values: corner.values.slice() };
  addPrecision(prior, 0, ridged);
  const { inverse } = await invert(ridged, control);
  return {
    edges,
    diagonal: evaluation.diagonal,
    precision: prior.precision,
    border,
    cornerInverse: inverse,
  };
}
