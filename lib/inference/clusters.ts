/* A cluster sandwich is itself an estimate, from few and perhaps unequal clusters. */
import { sumOf } from '../engine/matrix.js';
import { inSlices, type Control } from '../support/control.js';
import { NORMAL, studentT, type Distribution } from './distributions.js';

/** Where one cluster is nearly all the data, the inflation stops at about √10. */
const LEAST_KEPT = 0.1;

export interface ClusterAllowance {
  /** t on Kish's effective number of clusters, less one; the normal without clusters. */
  distribution: Distribution;
  /**
   * For critical values. A large cluster pulls the fit toward itself, which shrinks the sandwich
   * by more than the usual (G − 1)/G. It is 1 for clusters of one size.
   */
  inflation: number;
}

export async function clusterAllowance(
  sizes: Float64Array,
  control: Control,
): Promise<ClusterAllowance> {
  if (sizes.length === 0) return { distribution: NORMAL, inflation: 1 };
  const all = sumOf(sizes);
  let squares = 0;
  let cubes = 0;
  await inSlices(control, sizes.length, 10, (begin, end) => {
    for (let k = begin; k < end; k++) {
      squares += (sizes[k] / all) ** 2;
      cubes += (sizes[k] / all) ** 3;
    }
  });
  const kept = Math.max(LEAST_KEPT, 1 - (2 * cubes) / squares + squares);
  const inflation = Math.max(1, Math.sqrt((1 - 1 / sizes.length) / kept));
  return { distribution: await studentT(Math.max(1, 1 / squares - 1)), inflation };
}
