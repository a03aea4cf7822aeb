/*
 * The work that exists twice, in C++ and in JavaScript: whatever grows with the pairs, with
 * items × draws or as n², and every factorisation. Engines do the numerics, with the constants that
 * their algorithms need; defaults, tuning, quantiles and wording are above them. Apart from `fold`,
 * they read a request's arrays in place, so those must be private to the library.
 *
 * The types in api/ follow the headers in native/core/api, which give the formulas.
 */
import type { AlgebraOperations } from './api/algebra.js';
import type { FitOperations } from './api/fit.js';
import type { InferenceOperations } from './api/inference.js';
import type { RecordOperations } from './api/records.js';

export * from './api/algebra.js';
export * from './api/fit.js';
export * from './api/hierarchy.js';
export * from './api/inference.js';
export * from './api/model.js';
export * from './api/records.js';

export type Backend = 'native' | 'js';

/** Every promise rejects with `control.signal.reason` once that aborts. */
export interface Engine
  extends RecordOperations, FitOperations, InferenceOperations, AlgebraOperations {
  readonly name: Backend;
}
