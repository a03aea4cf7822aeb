/* `live.nextPairs`: the choice of `model.nextPairs`, made on the ratings of this moment. */
import { toId } from '../data/values.js';
import type { Task } from '../engine/task.js';
import { isIterable } from '../inference/options.js';
import { pickPairs } from '../model/pooled/next-pairs.js';
import {
  checkWishes,
  idsOfPairs,
  type NextPair,
  type NextPairsOptions,
} from '../model/pooled/next.js';
import { forEachIndex } from '../support/control.js';
import { CareRankError, describe } from '../support/errors.js';
import { invalidOption } from '../support/options.js';
import { covariatesIn } from './newcomers.js';
import type { Ratings } from './ratings.js';

export async function livePairs(
  ratings: Ratings,
  options: NextPairsOptions,
  task: Task,
): Promise<NextPair[]> {
  const { fitted, newcomers } = ratings;
  const wishes = checkWishes(options);
  const { among = [...(fitted?.data.ids ?? []), ...newcomers.keys()] } = options;
  if (!isIterable(among)) throw invalidOption('among', 'a list of ids', among);
  const given = [...among];
  const exclude = [...idsOfPairs(options.exclude)];

  const positions = new Map<string, number>();
  const scores = new Float64Array(given.length);
  const variances = new Float64Array(given.length);
  const group = new Int32Array(given.length);
  await forEachIndex(task, given.length, 500, (at) => {
    const id = toId(given[at], () => 'among');
    const isRated = newcomers.has(id) || covariatesIn(fitted, id) !== undefined;
    if (!isRated && options.among)
      throw new CareRankError('UNKNOWN_ITEM', `among: no item has the id ${describe(id)}.`);
    if (!isRated || positions.has(id)) return;
    const player = ratings.player(id);
    const item = fitted?.data.indexOf.get(id);
    const component = item === undefined ? -1 : Number(fitted?.data.survey.component[item]);
    scores[positions.size] = player.score;
    variances[positions.size] = player.variance;
    // Who has played only since the fit is taken to have met the first group.
    group[positions.size] = player.comparisons > 0 ? Math.max(0, component) : -1;
    positions.set(id, positions.size);
  });
  const ids = [...positions.keys()];
  const field = {
    scores: scores.subarray(0, ids.length),
    variances: variances.subarray(0, ids.length),
    group: group.subarray(0, ids.length),
  };
  const excluded = exclude.flatMap((pair): [number, number][] => {
    const [a, b] = pair.map((id) => positions.get(toId(id, () => 'exclude')));
    return a === undefined || b === undefined ? [] : [[a, b]];
  });
  return (await pickPairs(field, { ...wishes, excluded }, task)).map((pair) => {
    const [a, b] = pair.map((position) => ids[position]);
    return { a, b, winProbability: ratings.winProbability([a], [b], {}) };
  });
}
