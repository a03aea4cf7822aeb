/* What the questions need of a model, whichever kind it is. */
import type { BootstrapRequest, RankStatistic } from '../../engine/engine.js';
import type { CoefficientOptions, Inference, RankingOptions } from '../options.js';
import type { Coefficient, Inferred } from '../results.js';
import type { Debiasing } from './debiased.js';
import type { LinearSystem } from './linear-system.js';
import type { Procedure } from './procedure.js';

/** What draws of the scores are made from. */
export interface LikelySource
  extends Pick<BootstrapRequest, 'estimator'>, Pick<RankStatistic, 'scores' | 'shrinkage'> {
  system: LinearSystem;
  /** The posterior means. */
  means: Float64Array;
  inferred: Inferred;
}

export interface Kind {
  /** If so, the scores are those of `likelySource`, and only the cautious ranks are the procedure's. */
  isShrunk?: boolean;
  /** For differences and the ranks that follow from them, with what a result must say about it. */
  procedure(options: RankingOptions): Promise<{ procedure: Procedure; inferred: Inferred }>;
  likelySource(options: RankingOptions): Promise<LikelySource>;
  coefficients(options: CoefficientOptions): Promise<Coefficient[]>;
  intrinsic(options: Inference): Promise<Pick<Debiasing, 'debiased' | 'standardError'>>;
}
