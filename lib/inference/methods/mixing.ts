/*
 * Where every item has met many others from all over the field, the errors of the free scores are as
 * good as independent. A draw then takes one normal number for each item, and no pass over the pairs.
 */
import type { BootstrapRequest } from '../../engine/engine.js';
import type { Analysis } from '../analysis.js';
import { freeSystem } from './free-scores.js';
import { LinearSystem } from './linear-system.js';

/** Random opponents give 2/√(their number). A league, a ladder or a stray group gives nearly 1. */
const LARGEST_COUPLING = 0.3;

export interface Mixing {
  /** A free score's variance, over what it would be with its opponents known. */
  inflation: number;
}

/** Nothing unless the items are well mixed. */
export async function mixingOf(analysis: Analysis): Promise<Mixing | undefined> {
  const { data, task } = analysis;
  if (!analysis.allowsIndependence || data.survey.componentCount > 1) return undefined;
  return analysis.cached('mixing', async () => {
    const { given } = await freeSystem(analysis);
    // Weights and clusters can tie items together in ways that the Hessian does not show.
    if (given.variance.kind !== 'curvature') return undefined;
    // A copy, since a system keeps its Hessian and independent draws have no use for it.
    const { prepared } = await LinearSystem.create(analysis, 'coupling', given);
    const { largest, inflation } = await prepared
      .measureCoupling({}, task)
      .finally(() => prepared.release());
    return largest <= LARGEST_COUPLING ? { inflation } : undefined;
  });
}

/** For a system of free scores. */
export async function drawFree(
  system: LinearSystem,
  mixing: Mixing | undefined,
  request: BootstrapRequest,
): Promise<Float64Array> {
  if (!mixing) return system.draw(request);
  const scale = mixing.inflation * request.noise.factor;
  const { diagonal } = await system.assembly();
  const deviations = diagonal.map((value) => (value > 0 ? Math.sqrt(scale / value) : 0));
  return system.draw({ ...request, deviations });
}
