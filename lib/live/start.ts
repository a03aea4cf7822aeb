/* What live ratings start from, and the settings that their refits keep. */
import type { Id, ItemRow, RowsInput } from '../data/input.js';
import { marginFieldOf } from '../data/margins/column.js';
import { checkTimeOptions } from '../data/times/times.js';
import type { Fitted } from '../inference/analysis.js';
import { REASONS, type BestOptions } from '../model/best.js';
import { onShares } from '../model/forecast/scale.js';
import { checkField, checkKeys } from '../support/options.js';
import type { Form } from './results.js';

/**
 * A start with no results. As in `Dataset.fromRows`, a field counts only where it is named.
 * Times are dates, unless `timeUnit` is `'number'`.
 */
export interface LiveItems extends Pick<RowsInput, 'time' | 'timeUnit' | 'category' | 'rater'> {
  /** Those known so far. Any other id joins with its first result. */
  items?: Iterable<Id | ItemRow>;
}

export function formOfItems(start: LiveItems): Form {
  checkKeys(start, ['items', 'time', 'timeUnit', 'category', 'rater'], 'Live.from');
  const { time: field, timeUnit: unit, category, rater } = start;
  checkTimeOptions(start, field, 'time');
  checkField('category', category);
  checkField('rater', rater);
  const kind = unit === 'number' ? 'number' : 'date';
  const time: Form['time'] = field ? { field, unit, kind } : undefined;
  return { time, category, rater, isClustered: false, contextNames: [] };
}

export function formOfModel({ data }: Fitted): Form {
  const { categories, raters } = data.sides ?? {};
  return {
    time: data.timeKind && { ...data.timeForm, kind: data.timeKind },
    category: categories && (categories.field ?? 'category'),
    rater: raters && (raters.field ?? 'rater'),
    margin: data.withMargins && marginFieldOf(data.withMargins.contextNames),
    isClustered: data.clusterLabels.length > 0,
    contextNames: data.contextNames,
  };
}

/** What was given when the model was fitted, and not learnt or chosen. */
export function givenIn(fitted: Fitted): BestOptions {
  const { posterior, choice } = onShares(fitted).fit;
  const given: BestOptions = choice?.reason === REASONS.asked ? { prior: choice.prior } : {};
  for (const { name, deviations, learnt, settings } of posterior?.effects ?? []) {
    for (const block of ['spread', 'drift'] as const)
      if (block in deviations && !learnt.includes(block)) given[block] = deviations[block];
    if (name === 'experience') given.experience = true;
    if (name === 'drift' && settings.isPeriodGiven)
      given.period = settings.period as BestOptions['period'];
  }
  return given;
}
