/* Every effect, in the order in which they are laid. A model has those whose `request` says so. */
import { CareRankError, describe } from '../support/errors.js';
import { drift } from './drift.js';
import type { Effect } from './effect.js';
import { field } from './field.js';
import { opponents } from './opponents.js';

export const EFFECTS: Effect[] = [field, opponents, drift];

export function effectNamed(name: string): Effect {
  const effect = EFFECTS.find((known) => known.name === name);
  if (effect) return effect;
  throw new CareRankError(
    'MODEL_TOO_NEW',
    `The saved model has the effect ${describe(name)}, which this care-rank does not know. ` +
      'Upgrade care-rank to open it.',
  );
}
