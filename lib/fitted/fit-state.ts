/* What a fit knows. A posterior is the same for every effect, so one file format holds them all. */
import type { Backend } from '../engine/engine.js';
import type { Warning } from '../support/errors.js';

export interface Summary {
  converged: boolean;
  iterations: number;
  /** The loss with its penalties. */
  objective: number;
  /** The distance from the optimum, in standard errors. */
  kktResidual: number;
  backend: Backend;
}

export interface CrossValidationPoint {
  lambda: number;
  /** Varies instead of λ where there are no covariates. */
  tau: number;
  /** Log loss per held-out comparison. */
  heldOutLoss: number;
  /** The mean over the folds. */
  supportSize: number;
}

export type PriorName = 'field' | 'opponents' | 'mixture';

export interface Choice {
  prior: PriorName;
  /** Why, in a sentence that needs no statistics. */
  reason: string;
}

export type Settings = Record<string, string | number | boolean>;

/** What an effect's parameters are: each belongs to an item, or is SHARED, and has a key. */
export interface Keys {
  item: Uint32Array;
  /** Tells one item's parameters apart, as a period or a category does. */
  key: Float64Array;
  /** Any other numbers that the effect must keep. */
  extras: Float64Array;
}

export interface EffectState extends Keys {
  name: string;
  settings: Settings;
  /** The standard deviation of each of its blocks, by the block's name. */
  deviations: Record<string, number>;
  /** The names of those that were learnt. */
  learnt: string[];
}

/** The circumstances that a model speaks of, such as a time. Each effect reads its own. */
export type View = Record<string, string | number>;

export interface Posterior {
  /** The first gives the items' levels. */
  effects: readonly EffectState[];
  /** Per parameter, one effect after another. A variance takes all other items as known. */
  means: Float64Array;
  variances: Float64Array;
  /** The very same array as `variances` where the parameters are the nodes' scores. */
  nodeVariances: Float64Array;
  /** φ: the variance of the gradient, as a multiple of the Hessian. */
  dispersion: number;
  view: View;
}

/** What a fit adds to its data set. With a `DatasetState`, it is all that a Model knows. */
export interface FitState {
  alpha: Float64Array;
  /** In the user's units. */
  beta: Float64Array;
  /** The raw covariates at which they add nothing to a score. */
  centre: Float64Array;
  gamma: Float64Array;
  /** May be Infinity. */
  lambda: number;
  tau: number;
  tolerance: number;
  summary: Summary;
  crossValidation: CrossValidationPoint[];
  /** The fit's own, without the data set's. */
  warnings: Warning[];
  /** Of the pooled model alone. α is then as of its time. */
  posterior?: Posterior;
  /** Of a model of margins: what the engines' scores were multiplied by, to be log-odds of winning. */
  slope?: number;
  /** Of a model from `rank`. */
  choice?: Choice;
}

/** An effect's state, with the index of its first parameter. */
export type Placed = EffectState & { first: number };

export function placed(effects: readonly EffectState[]): Placed[] {
  let next = 0;
  return effects.map((state) => {
    const first = next;
    next += state.item.length;
    return { ...state, first };
  });
}

export function stateOf(posterior: Posterior | undefined, name: string): Placed | undefined {
  return placed(posterior?.effects ?? []).find((state) => state.name === name);
}

/** σ: the standard deviation of α. */
export function spreadOf({ effects }: Posterior): number {
  return effects[0].deviations.spread;
}
