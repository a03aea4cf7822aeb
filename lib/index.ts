import { setFileReader } from './data/dataset.js';
import { failedImport } from './support/package.js';

setFileReader(() => import('./io/from-files.js').catch(failedImport));

export type { BoardOptions, BoardRow, CautiousRow } from './board/board.js';
export type { Eligible, EligibleOptions, LeftOff } from './board/eligible.js';
export type { ExplainOptions, Explanation } from './board/explain.js';
export { rank, type BestBoardOptions } from './board/rank.js';
export {
  backtest,
  type Backtest,
  type BacktestOptions,
  type Forecast,
} from './backtest/backtest.js';
export type { Baseline, CalibrationBin } from './backtest/scoring.js';
export type { Chances } from './model/forecast/calibration.js';
export { Dataset } from './data/dataset.js';
export type * from './data/input.js';
export type { DatasetWarning } from './data/warnings.js';
export type { Backend } from './engine/engine.js';
export { backendInfo, type BackendInfo } from './engine/select.js';
export type { Progress, Run } from './engine/task.js';
export type { CrossValidationPoint, PriorName, Summary } from './fitted/fit-state.js';
export type {
  ChangedItem,
  CoefficientOptions,
  CovariateValues,
  DifferenceOptions,
  GoodnessOfFitOptions,
  Inference,
  LeaderboardOptions,
  LikelyOptions,
  RankingOptions,
  /** The earlier name of `RankingOptions`. */
  RankingOptions as Ranking,
  RankOptions,
  TopKOptions,
} from './inference/options.js';
export { Live, type LiveOptions } from './live/live.js';
export type { Rating } from './live/ratings.js';
export type { LiveItems } from './live/start.js';
export {
  fit,
  fitPath,
  type FitOptions,
  type PathOptions,
  type SolverOptions,
} from './model/fit.js';
export type { Period } from './fitted/periods.js';
export type { NextPair, NextPairsOptions } from './model/pooled/next.js';
export type { PooledOptions } from './model/pooled/options.js';
export { Model, type Board } from './model/model.js';
export type { Rater, RaterFlag } from './model/raters.js';
export { spectralScores } from './model/spectral.js';
export type * from './inference/results.js';
export {
  simulate,
  type SimulatedInput,
  type SimulateOptions,
  type Simulation,
  type Truth,
} from './simulate/simulate.js';
export { CareRankError, type Warning } from './support/errors.js';
