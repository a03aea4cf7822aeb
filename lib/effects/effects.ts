/* Every effect, in the order in which they are laid. A model has those whose `request` says so. */
import { CareRankError, describe } from '../support/errors.js';
import { categories } from './categories.js';
import { drift } from './drift.js';
import type { Effect } from './effect.js';
import { experience } from './experience.js';
import { field } from './field.js';
import { opponents } from './opponents.js';
import { care } from './raters/care.js';
import { sideBias } from './raters/side-bias.js';
import { taste } from './raters/taste.js';
import { teams } from './teams.js';

/** `care` scales all that comes before it, so only what is a rater's own comes after. */
export const EFFECTS: Effect[] = [
  field,
  opponents,
  drift,
  teams,
  experience,
  categories,
  care,
  sideBias,
  taste,
];

export function effectNamed(name: string): Effect {
  const effect = EFFECTS.find((known) => known.name === name);
  if (effect) return effect;
  throw new CareRankError(
    'MODEL_TOO_NEW',
    `The saved model has the effect ${describe(name)}, which this care-rank does not know. ` +
      'Upgrade care-rank to open it.',
  );
}
