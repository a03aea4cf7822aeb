import type { Control } from '../../../support/control.js';
import { LANES, SHARED, type Hierarchy, type Sparse } from '../../engine.js';
import { addScaled, scaleRows } from '../../matrix.js';
import { sparseTimes } from '../../sparse.js';
import { ItemBlocks } from '../linalg/item-blocks.js';
import type { Prepared } from './prepared-system.js';

const NUDGE = 1e-5;

/** The part of each item's noise that is due to its own results. */
export interface OwnPart {
  variances: Float64Array;
  /** From LANES draws of g, to a row for each item. */
  solve(gradient: Float64Array): Float64Array;
}

async function withinItems(
  hierarchy: Hierarchy,
  map: Sparse,
  curvature: Float64Array,
  noise: Float64Array,
  control: Control,
): Promise<OwnPart> {
  const { owners, dispersion } = hierarchy;
  const pattern = await ItemBlocks.of(hierarchy, control, [map]);
  const variances = new Float64Array(map.rows);
  const addAt = async (nudge: number, weight: number): Promise<Float64Array> => {
    const weightOf = (node: number): number =>
      curvature[node] + nudge * (noise[node] / dispersion - curvature[node]);
    const factors = await pattern.factor(weightOf, control);
    for (let k = 0; k < owners.length; k++) if (owners[k] === SHARED) factors[k] = 0;
    const entries = await pattern.inverse(factors, control);
    addScaled(variances, weight * dispersion, await pattern.squares(map, entries, control));
    return factors;
  };
  await addAt(NUDGE, -1 / NUDGE);
  const factors = await addAt(0, 1 + 1 / NUDGE);
  const solve = (gradient: Float64Array): Float64Array => {
    const unknowns = new Float64Array(owners.length * LANES);
    pattern.solve(factors, gradient, unknowns, LANES);
    return sparseTimes(map, unknowns, LANES);
  };
  return { variances, solve };
}

/** `noise` is the diagonal of the variance of g, over the nodes. */
export async function ownPart(
  prepared: Prepared,
  map: Sparse,
  noise: Float64Array,
  control: Control,
): Promise<OwnPart> {
  const { hierarchy, blockInverse, free, penalty } = prepared.system;
  const scales = blockInverse?.diagonal ?? new Float64Array(prepared.scoreCount);
  if (!blockInverse) {
    const { diagonal } = await prepared.curvature(control);
    if (hierarchy) return withinItems(hierarchy, map, diagonal, noise, control);
    for (const node of free) {
      const pivot = diagonal[node] + penalty.precision;
      scales[node] = pivot > 0 ? 1 / pivot : 0;
    }
  }
  const solve = (gradient: Float64Array): Float64Array => {
    const own = new Float64Array(scales.length * LANES);
    scaleRows(scales, gradient, own, LANES);
    return own;
  };
  return { variances: scales.map((scale, item) => noise[item] * scale ** 2), solve };
}
