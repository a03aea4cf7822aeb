/*
 * A margin changes sign with the sides, as a context does. So it is folded, merged and saved as the
 * last column of the context, under a name that also says which field of a row held it.
 */
import { LIMITS } from '../../support/limits.js';
import { invalidValue, type Place } from '../values.js';

const PREFIX = '(margin) ';

export const marginColumn = (field = 'margin'): string => PREFIX + field;

/** Nothing where the columns end in no margin. */
export function marginFieldOf(contextNames: readonly string[]): string | undefined {
  const last = contextNames.at(-1);
  return last?.startsWith(PREFIX) ? last.slice(PREFIX.length) : undefined;
}

export function withoutMargin(contextNames: readonly string[]): readonly string[] {
  return marginFieldOf(contextNames) === undefined ? contextNames : contextNames.slice(0, -1);
}

export function toMargin(value: unknown, place: Place, field: string): number {
  const margin = typeof value === 'bigint' ? Number(value) : value;
  if (typeof margin !== 'number' || !Number.isFinite(margin))
    throw invalidValue(place(field), "a finite number, which is a's lead", value);
  return margin;
}

/**
 * Only its rank counts, so a huge one loses nothing by being cut. A 0 beside a win stands for a margin
 * that is not known, so a win from level scores, as on penalties, gets the least that there can be.
 */
export function storedMargin(margin: number, outcome: number): number {
  const cut = Math.max(-LIMITS.context, Math.min(LIMITS.context, margin));
  return cut === 0 ? Math.sign(outcome - 0.5) * Number.MIN_VALUE : cut;
}

export const outcomeOfMargin = (margin: number): number => (1 + Math.sign(margin)) / 2;
