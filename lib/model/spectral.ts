/* Rank Centrality and Luce spectral ranking: a baseline with no covariates, penalty or intervals. */
import type { Dataset } from '../data/dataset.js';
import type { DatasetState } from '../data/state.js';
import { oneWayItems } from '../engine/passes/one-way.js';
import { totalsOf } from '../engine/passes/totals.js';
import { RUN_OPTIONS, type Run, type Task } from '../engine/task.js';
import { meanOver } from '../fitted/algebra.js';
import { CareRankError } from '../support/errors.js';
import { checkKeys } from '../support/options.js';
import { range } from '../support/sort.js';
import { withData } from './fit.js';
import { refuseTeams } from './pooled/options.js';

const ACCURACY = { tolerance: 1e-11, maxIterations: 200_000 };
/** The rate at which one tied game of weight 1 moves the chain. */
const TIED_GAME = 0.25;

async function scoresOf(data: DatasetState, task: Task): Promise<Float64Array> {
  const { graph, survey } = data;
  refuseTeams(data);
  task.stage('finding spectral scores');
  const items = range(graph.itemCount).filter((item) => survey.component[item] >= 0);
  const isLinked =
    survey.componentCount === 1 && (await oneWayItems({ graph, survey }, task)).length === 0;
  const weight = isLinked ? 0 : (await totalsOf(graph, task)).weight;
  const restart = (TIED_GAME * weight) / survey.comparisonCount;
  const { mass, stop } = await task.engine.stationary({ graph, items, restart, ...ACCURACY }, task);
  if (stop !== 'converged') {
    throw new CareRankError(
      'ILL_CONDITIONED',
      'The comparisons tie the items together too weakly for spectral scores. Look for a long ' +
        'chain of items, or weights of very different sizes, or use fit.',
    );
  }
  const mean = meanOver(items, (item) => Math.log(mass[item]));
  await task.pace();
  return mass.map((own) => (own > 0 ? Math.log(own) - mean : 0));
}

/**
 * In the order of `dataset.ids`: the centred logarithms of the stationary distribution of a chain
 * that moves from each loser to the winner. An item that was never compared gets 0. Where some item
 * has no chain of wins to another, each also ties one game with an opponent picked at random.
 */
export async function spectralScores(dataset: Dataset, run: Run = {}): Promise<Float64Array> {
  checkKeys(run, RUN_OPTIONS, 'spectralScores');
  return withData(dataset, run, scoresOf);
}
