/* Warns of the estimates that the data would push to infinity, so that only the penalty holds them. */
import { someItems } from '../data/warnings.js';
import { describe, type Warning } from '../support/errors.js';
import type { Problem } from '../fitted/problem.js';

export function separatingColumns({ data, design }: Problem): Warning[] {
  const names = [...data.covariateNames, ...data.contextNames];
  return Array.from(design.profile.separating, (column) => ({
    code: 'SEPARATION',
    message:
      `${describe(names[column])} predicts every result in which the two sides differ in it. The ` +
      'penalty or the tolerance, not the data, sets the size of its coefficient.',
  }));
}

/** Where every score is free, whole groups can be as unbeaten or winless as single items. */
export async function oneWayGroups({ data, task }: Problem): Promise<Warning[]> {
  const { graph, survey } = data;
  const { items } = await task.engine.oneWayItems({ graph, survey }, task);
  // Single items have warnings of their own.
  const inGroups = items.filter((item) => survey.wins[item] > 0 && survey.losses[item] > 0);
  const ids = Array.from(inGroups, (item) => data.ids[item]);
  if (ids.length === 0) return [];
  const message =
    `Results run only one way between ${someItems(ids)} and the rest. ` +
    'The prior or penalty, not the data, sets the size of those gaps.';
  return [{ code: 'ONE_WAY_RESULTS', message, ids }];
}
