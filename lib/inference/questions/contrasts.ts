/* Scales a family of score differences, and finds its critical values by the bootstrap. */
import type { Contrasts, Differences, Scales, Statistic } from '../../engine/engine.js';
import { inSlices } from '../../support/control.js';
import type { Analysis } from '../analysis.js';
import { NORMAL, widen } from '../distributions.js';
import { sourceOf } from '../methods/draws.js';
import { checkSolved } from '../methods/linear-system.js';
import { roughVariances, type Procedure } from '../methods/procedure.js';
import type { Sampling } from '../options.js';
import type { Calibrated } from '../results.js';
import { drawsBeyond } from '../../support/draws.js';

/** Exact where the procedure may form a dense matrix over these items, and otherwise separable. */
async function scalesOf(procedure: Procedure, differences: Differences): Promise<Scales> {
  const { system, estimator } = procedure;
  const { denseUpTo } = system.analysis.solver;
  const { asked, among } = differences;
  const mayFit =
    estimator.dense && !estimator.map?.offsets && Math.max(asked.length, among.length) <= denseUpTo;
  if (!mayFit || new Set([...asked, ...among]).size > denseUpTo) {
    return { variance: await roughVariances(procedure) };
  }
  const request = { ...differences, estimator };
  const { variance, precision, stop } = await system.prepared.scaleContrasts(
    request,
    system.analysis.task,
  );
  checkSolved(stop);
  return { variance, precision };
}

/** The engine needs positive variances; an item at the covariates' mean may have none. */
function positive(variance: Float64Array, among: Uint32Array): Float64Array {
  const mean = among.reduce((sum, item) => sum + variance[item], 0) / among.length;
  const floor = mean > 0 ? 1e-12 * mean : 1;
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
    const differences = { asked, among, group: procedure.group };
    const { variance, precision } = await scalesOf(procedure, differences);
    const contrasts = { ...differences, variance: positive(variance, among), precision };
    return new Family(analysis, procedure, contrasts);
  }

  get scale(): Calibrated['scale'] {
    return this.contrasts.precision ? 'exact' : 'separable';
  }

  /** σ for positions in the two lists: infinite where no order is claimed, 0 where they tie. */
  deviation(m: number, k: number): number {
    const { asked, among, group, variance, precision } = this.contrasts;
    const a = asked[m];
    const b = among[k];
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

  async #bootstrap(statistic: Maximum, sampling: Sampling): Promise<Float64Array> {
    const { task } = this.analysis;
    const { system, estimator, noise } = this.procedure;
    task.stage('bootstrap');
    const wanted = { estimator, noise, ...sampling };
    const source = await sourceOf(system, wanted, this.contrasts.among.length);
    const values = await system.draw({ ...source, statistic, ...sampling });
    const { distribution, inflation } = await this.analysis.clusterAllowance();
    if (distribution === NORMAL && inflation === 1) return values;
    if (this.scale === 'separable') {
      const tail = bonferroniTail(statistic, sampling.level);
      const widening = distribution.quantile(1 - tail, tail) / NORMAL.quantile(1 - tail, tail);
      return values.map((value) => inflation * widening * value);
    }
    await inSlices(task, values.length, 5000, (begin, end) => {
      for (let k = begin; k < end; k++) values[k] = inflation * widen(values[k], distribution);
    });
    return values;
  }
}
