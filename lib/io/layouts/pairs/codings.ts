/* What the numbers in a column of outcomes mean. */
import type { OutcomeCoding } from '../../../data/input.js';
import { invalidValue } from '../../../data/values.js';
import { CareRankError } from '../../../support/errors.js';
import type { Setting } from '../setting.js';

interface Coding {
  expected: string;
  /** For side a. Nothing if the number has no meaning. */
  outcome(value: number): number | undefined;
}

/** 1 is a win for side a in each that is recognised unasked, so it alone settles nothing. */
export const CODINGS: Record<OutcomeCoding, Coding> = {
  share: {
    expected: 'an outcome from 0 to 1',
    outcome: (value) => (value >= 0 && value <= 1 ? value : undefined),
  },
  side: {
    expected: '1 or 2 for the side that won, or a tie between',
    outcome: (value) => (value >= 1 && value <= 2 ? 2 - value : value === 0 ? 0.5 : undefined),
  },
  sign: {
    expected: '1 for a win, 0 for a tie, or -1 for a loss',
    outcome: (value) => ([-1, 0, 1].includes(value) ? (value + 1) / 2 : undefined),
  },
  points: {
    expected: '2 for a win, 1 for a tie, or 0 for a loss',
    outcome: (value) => ([0, 1, 2].includes(value) ? value / 2 : undefined),
  },
};

const OPTION =
  'outcomeCoding (--outcome-coding) to "side" (1 or 2 won, 0 a tie), "points" (2, 1, 0), ' +
  '"sign" (1, 0, -1) or "share" (1 to 0)';

/** A lone odd number is more likely a slip than a coding. */
export function codingOf(values: readonly number[]): OutcomeCoding | undefined {
  if (values.every((value) => value === 1)) return undefined;
  if (values.length < 2) return 'share';
  const fits = (coding: OutcomeCoding): boolean =>
    values.every((value) => CODINGS[coding].outcome(value) !== undefined);
  if (values.includes(-1) && fits('sign')) return 'sign';
  const isBySide = fits('side') && !values.includes(0) && values.some((value) => value >= 1.5);
  return isBySide ? 'side' : 'share';
}

/** Reads one column's numbers, in the stated coding or else in the first that they show. */
export class Decoder {
  coding: OutcomeCoding | undefined;

  constructor(
    found: OutcomeCoding | undefined,
    readonly setting: Setting,
  ) {
    this.coding = setting.choices.outcomeCoding ?? (found && this.#adopt(found));
  }

  outcome(column: number): number {
    const { table, cells, choices } = this.setting;
    const value = cells.number(column);
    if (this.coding === undefined && value === 1) return 1;
    const coding = this.coding ?? this.#adopt(codingOf([1, value]) ?? 'share');
    const isDoubtful = value === 0 && coding === 'side' && !choices.outcomeCoding;
    const outcome = isDoubtful ? undefined : CODINGS[coding].outcome(value);
    if (outcome !== undefined) return outcome;
    const isCode = Object.values(CODINGS).some((other) => other.outcome(value) !== undefined);
    const hint =
      isCode && !choices.outcomeCoding ? ` If it is coded otherwise, set ${OPTION}.` : '';
    throw invalidValue(cells.place(table.columns[column]), CODINGS[coding].expected, value, hint);
  }

  #adopt(coding: OutcomeCoding): OutcomeCoding {
    const { table, remarks } = this.setting;
    this.coding = coding;
    if (coding !== 'share') table.notes.add(`a result is ${CODINGS[coding].expected}`);
    if (!remarks.codings.has(coding)) remarks.codings.set(coding, table.name);
    const withSigns = remarks.codings.get('sign');
    const withShares = remarks.codings.get('share');
    if (!withSigns || !withShares || withSigns === withShares) return coding;
    const message = `A result of 0 seems to be a tie in ${withSigns}, but a loss in ${withShares}. Set ${OPTION}.`;
    throw new CareRankError('AMBIGUOUS_WINNER', message);
  }
}
