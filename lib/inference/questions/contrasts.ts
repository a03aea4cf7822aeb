/* Scales a family of score differences, and finds its critical values by the bootstrap. */
import type { Contrasts, Matrix, Statistic } from '../../engine/engine.js';
import { rowOf, sumOf, zeros } from '../../engine/matrix.js';
import type { Calibrated } from '../results.js';
import { inSlices } from '../../support/control.js';
import type { Analysis } from '../analysis.js';
import { widen, wideningAt } from '../distributions.js';
import { illConditioned } from '../methods/linear-system.js';
import type { Sampling } from '../options.js';
import type { Procedure } from '../methods/procedure.js';
import { drawsBeyond } from '../uncertainty.js';

/** A difference's variance below this share of its two scores' is rounding: the two items tie. */
const TIED = 1e-10;

function unionOf(
  itemCount: number,
  ...lists: Uint32Array[]
): { items: Uint32Array; slotOf: Int32Array } {
  const slotOf = new Int32Array(itemCount).fill(-1);
  const items = new Uint32Array(itemCount);
  let count = 0;
  for (const list of lists) {
    for (const item of list) if (slotOf[item] < 0) items[(slotOf[item] = count++)] = item;
  }
  return { items: items.slice(0, count), slotOf };
}

async function precisionOf(
  analysis: Analysis,
  { asked, among, group, variance }: Contrasts,
  covariance: Matrix,
  slotOf: Int32Array,
): Promise<Matrix> {
  const precision = zeros(asked.length, among.length);
  await inSlices(analysis.task, asked.length, 10 * among.length, (begin, end) => {
    for (let m = begin; m < end; m++) {
      const item = asked[m];
      if (group[item] < 0) continue;
      const [row, target] = [rowOf(covariance, slotOf[item]), rowOf(precision, m)];
      for (let k = 0; k < among.length; k++) {
        if (group[among[k]] !== group[item]) continue;
        const apart = variance[item] + variance[among[k]];
        const squared = apart - 2 * row[slotOf[among[k]]];
        if (squared > TIED * apart) target[k] = 1 / Math.sqrt(squared);
      }
    }
  });
  return precision;
}

/** The engine needs positive variances; an item at the covariates' mean may have none. */
function positive(variance: Float64Array): Float64Array {
  const floor = (1e-12 * sumOf(variance)) / variance.length || 1;
  return variance.map((value) => Math.max(value, floor));
}

type Maximum = Extract<Statistic, { contrasts: Contrasts }>;

/**
 * Separably scaled maxima are not in standard errors, so their size does not say how far out in t's
 * tail the critical value lies. It lies no further than this two-sided tail.
 */
function bonferroniTail({ kind, contrasts, twoSided }: Maximum, level: number): number {
  const pairs = contrasts.among.length * (kind === 'marginal' ? 1 : contrasts.asked.length);
  return Math.min(0.5, ((twoSided ? 1 : 2) * (1 - level)) / pairs);
}

/** The differences between each of `asked` and each of `among`, under one procedure. */
export class Family {
  private constructor(
    readonly analysis: Analysis,
    readonly procedure: Procedure,
    readonly contrasts: Contrasts,
  ) {}

  static async of(
    analysis: Analysis,
    procedure: Procedure,
    asked: Uint32Array,
    among: Uint32Array,
  ): Promise<Family> {
    analysis.task.stage('standard errors');
    const { group } = procedure;
    await analysis.task.pace();
    const { items, slotOf } = unionOf(group.length, among, asked);
    const covariance = await procedure.covariance(items);
    if (!covariance) {
      const variance = positive(await procedure.roughVariances());
      return new Family(analysis, procedure, { asked, among, group, variance });
    }
    const variance = new Float64Array(group.length);
    items.forEach((item, slot) => (variance[item] = Math.max(0, rowOf(covariance, slot)[slot])));
    const precision = await precisionOf(
      analysis,
      { asked, among, group, variance },
      covariance,
      slotOf,
    );
    return new Family(analysis, procedure, {
      asked,
      among,
      group,
      variance: positive(variance),
      precision,
    });
  }

  get scale(): Calibrated['scale'] {
    return this.contrasts.precision ? 'exact' : 'separable';
  }

  /** σ for positions in the two lists: infinite where no order is claimed, 0 where they tie. */
  deviation(m: number, k: number): number {
    const { asked, among, group, variance, precision } = this.contrasts;
    const [a, b] = [asked[m], among[k]];
    if (a === b) return 0;
    if (group[a] < 0 || group[a] !== group[b]) return Infinity;
    if (!precision) return Math.sqrt(variance[a] + variance[b]);
    const inverse = precision.values[m * among.length + k];
    return inverse > 0 ? 1 / inverse : 0;
  }

  /** Each draw's largest scaled difference. */
  maxima(twoSided: boolean, sampling: Sampling): Promise<Float64Array> {
    return this.#bootstrap({ kind: 'simultaneous', contrasts: this.contrasts, twoSided }, sampling);
  }

  /** Each asked item's own critical value. */
  marginalValues(twoSided: boolean, sampling: Sampling): Promise<Float64Array> {
    const keep = drawsBeyond(sampling.level, sampling.draws);
    return this.#bootstrap(
      { kind: 'marginal', contrasts: this.contrasts, twoSided, keep },
      sampling,
    );
  }

  async #bootstrap(statistic: Maximum, { level, draws, seed }: Sampling): Promise<Float64Array> {
    const { analysis, procedure } = this;
    const { task, data } = analysis;
    const estimator = await procedure.estimator();
    task.stage('bootstrap');
    const request = {
      graph: data.graph,
      noise: procedure.noise,
      estimator,
      statistic,
      draws,
      seed,
    };
    const { values, converged } = await task.engine.bootstrap(request, task);
    if (!converged || values.some((value) => !Number.isFinite(value))) throw illConditioned();
    const { freedom, stretch } = await analysis.clusterAllowance();
    if (freedom === Infinity) return values;
    if (this.scale === 'separable') {
      const factor = stretch * wideningAt(bonferroniTail(statistic, level), freedom);
      return values.map((value) => factor * value);
    }
    await inSlices(task, values.length, 5000, (begin, end) => {
      for (let k = begin; k < end; k++) values[k] = stretch * widen(values[k], freedom);
    });
    return values;
  }
}
