import type { Control } from '../../../support/control.js';
import type { Matrix, Penalty, Projection } from '../../engine.js';
import { invert } from '../linalg/inverse.js';
import type { BorderedMatrix } from '../linalg/schur.js';
import type { InformationMatrix } from './likelihood.js';

/** To a dense matrix over `nodeCount` free nodes, then β and γ. */
export function addPenalty({ precision, ridge }: Penalty, nodeCount: number, matrix: Matrix): void {
  for (let k = 0; k < nodeCount + ridge.length; k++) {
    matrix.values[k * (matrix.rows + 1)] += k < nodeCount ? precision : ridge[k - nodeCount];
  }
}

export async function penalisedHessian(
  curvature: InformationMatrix,
  { border, corner }: Projection,
  penalty: Penalty,
  control: Control,
): Promise<BorderedMatrix> {
  const penalised = { ...corner, values: corner.values.slice() };
  addPenalty(penalty, 0, penalised);
  const { inverse: cornerInverse } = await invert(penalised, control);
  return { curvature, precision: penalty.precision, border, cornerInverse };
}
