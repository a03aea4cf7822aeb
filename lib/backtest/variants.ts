/* The models that a backtest sets beside the one asked for. */

import { newCovariates } from '../data/items/encode.js';
import { marginFieldOf } from '../data/margins/column.js';
import { LABEL_KINDS } from '../data/sides/table.js';
import type { DatasetState } from '../data/state.js';
import type { BestOptions } from '../model/best.js';

export interface Variant {
  name: string;
  /** The data, less whatever the fit is not to see. */
  shape: DatasetState;
  options: BestOptions;
  withTies?: boolean;
}

/** Those that the fit chooses, or does without, when they are not given. */
const CHOICES = ['prior', 'spread', 'period', 'experience'];

/** The model with each of its parts left out in turn. */
export function variantsOf(data: DatasetState, options: BestOptions): Variant[] {
  const variants: Variant[] = [];
  const add = (part: string, less: Partial<DatasetState>, other: BestOptions = {}): void => {
    const shape = { ...data, ...less };
    variants.push({ name: `without ${part}`, shape, options: { ...options, ...other } });
  };
  for (const name of data.contextNames)
    add(marginFieldOf([name]) ? 'margins' : name, {
      contextNames: data.contextNames.filter((other) => other !== name),
    });
  for (const kind of LABEL_KINDS) {
    if (data.sides?.[kind]) add(kind, { sides: { ...data.sides, [kind]: undefined } });
  }
  const covariates = newCovariates(data.ids.length, 0);
  if (data.terms.length > 0) add('covariates', { terms: [], covariateNames: [], covariates });
  if (data.timeKind && options.drift !== 0) add('drift', {}, { drift: 0 });
  for (const [name, value] of Object.entries(options)) {
    if (CHOICES.includes(name) && value && value !== 'auto') add(name, {}, { [name]: undefined });
  }
  return variants;
}
