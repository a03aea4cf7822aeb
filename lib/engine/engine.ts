/*
 * The work that exists twice, in C++ and in JavaScript: whatever grows with the pairs, with
 * items × draws or as n², and every factorisation. Engines do the numerics, with the constants that
 * their algorithms need; defaults, tuning, quantiles and wording are above them. Apart from `fold`,
 * they read a request's arrays in place, so those must be private to the library.
 *
 * The types in api/ follow the headers in native/core/api, which give the formulas and say what
 * each field holds.
 */
import type { Control } from '../support/control.js';
import type * as algebra from './api/algebra.js';
import type * as fit from './api/fit.js';
import type * as inference from './api/inference.js';
import type * as model from './api/model.js';
import type * as records from './api/records.js';
import type { Graph } from './graph.js';

export * from './api/algebra.js';
export * from './api/fit.js';
export * from './api/hierarchy.js';
export * from './api/inference.js';
export * from './api/model.js';
export * from './api/records.js';

export type Backend = 'native' | 'js';

/** Every promise rejects with `control.signal.reason` once that aborts. */
export interface Engine {
  readonly name: Backend;

  /* `fold` and `refold` know of records alone: their graphs come back without rankings. */
  /** Takes what it needs from the rows before it returns, so they may be a user's arrays. */
  fold(rows: records.Rows, control: Control): Promise<records.Folded>;
  refold(request: records.RefoldRequest, control: Control): Promise<Graph>;

  survey(request: { graph: Graph }, control: Control): Promise<records.Survey>;

  stationary(request: fit.StationaryRequest, control: Control): Promise<fit.Stationary>;
  /** The posterior mode. */
  fitPooled(request: fit.PooledRequest, control: Control): Promise<fit.PooledFit>;
  fit(request: fit.FitRequest, control: Control): Promise<fit.FitStep[]>;
  /** Free scores under an approximate Firth correction, with an arbitrary shift per component. */
  firth(request: fit.FirthRequest, control: Control): Promise<fit.ScoreFit>;

  assemble(request: model.AssembleRequest, control: Control): Promise<model.Assembly>;
  prepare(system: inference.System, control: Control): Promise<inference.PreparedSystem>;
  mixtureMoments(
    request: inference.MixtureRequest,
    control: Control,
  ): Promise<inference.MixtureMoments>;
  /** By separable scales alone. */
  countRanks(request: inference.RankCountRequest, control: Control): Promise<inference.RankCounts>;

  multiply(request: algebra.MultiplyRequest, control: Control): Promise<algebra.Matrix>;
  /** Of a symmetric positive semi-definite matrix. */
  invert(request: { matrix: algebra.Matrix }, control: Control): Promise<algebra.Inverse>;
}
