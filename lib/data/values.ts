import { CareRankError, describe } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { invalidOption } from '../support/options.js';

/** Words the place of a field in the row being read. Called only to make an error. */
export type Place = (field?: string) => string;

/** People count rows from 1 and programs from 0, so this gives both. */
export function rowPlace(table: string, index: number, field?: string): string {
  const row = `${table} row ${index + 1} (index ${index})`;
  return field === undefined ? row : `${row}, field ${describe(field)}`;
}

/** A workbook's cell that has no value to give. It is an error only where it is used. */
export class UnreadableCell {
  constructor(
    readonly what: string,
    readonly remedy: string,
  ) {}

  toString(): string {
    return this.what;
  }
}

export function invalidValue(
  where: string,
  expected: string,
  value: unknown,
  hint = '',
): CareRankError {
  if (value instanceof UnreadableCell) {
    return new CareRankError('INVALID_VALUE', `${where}: this is ${value.what}. ${value.remedy}`);
  }
  const found = value === undefined || value === '' ? 'nothing' : describe(value);
  const message = `${where}: expected ${expected} but found ${found}.${hint}`;
  return new CareRankError('INVALID_VALUE', message);
}

export function toId(value: unknown, place: Place, field?: string): string {
  if (typeof value === 'string' && value !== '') return value;
  if (typeof value === 'bigint') return String(value);
  if (typeof value !== 'number' || !Number.isFinite(value)) {
    throw invalidValue(place(field), 'an id (text or a number)', value);
  }
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return String(value);
  const hint = ' A number this large has lost digits; give it as text.';
  throw invalidValue(place(field), 'an exact id', value, hint);
}

export function toOutcome(value: unknown, place: Place, field: string): number {
  if (typeof value === 'number' && value >= 0 && value <= 1) return value;
  throw invalidValue(place(field), 'an outcome from 0 to 1', value);
}

export function toCount(value: unknown, place: Place, field: string): number {
  if (typeof value === 'number' && Number.isSafeInteger(value) && value >= 0) return value;
  const isFraction = typeof value === 'number' && value > 0 && value % 1 > 0;
  const hint = isFraction ? ' To make a row matter more or less, give it a weight.' : '';
  throw invalidValue(place(field), 'a count (a whole number, 0 or more)', value, hint);
}

/** Long decay gives weights too small to matter, and to square. */
export function isNegligible(weight: unknown): boolean {
  return typeof weight === 'number' && weight > 0 && weight < 1 / LIMITS.weight;
}

export function toWeight(value: unknown, place: Place, field: string): number {
  if (isNegligible(value)) return 0;
  if (typeof value === 'number' && value >= 0 && value <= LIMITS.weight) return value;
  throw invalidValue(place(field), `a weight from 0 to ${LIMITS.weight.toExponential()}`, value);
}

export function toContext(value: unknown, place: Place, field: string): number {
  if (typeof value === 'number' && Math.abs(value) <= LIMITS.context) return value;
  throw invalidValue(place(field), `a number within ±${LIMITS.context.toExponential()}`, value);
}

const BOOLEANS = new Map<string, boolean>([
  ...['true', 'yes', 't', 'y', '1'].map((word) => [word, true] as const),
  ...['false', 'no', 'f', 'n', '0'].map((word) => [word, false] as const),
]);

export function parseBoolean(value: unknown): boolean | undefined {
  if (typeof value === 'boolean') return value;
  if (typeof value === 'string') return BOOLEANS.get(value.trim().toLowerCase());
  return typeof value === 'object' ? undefined : BOOLEANS.get(String(value));
}

export function toBoolean(value: unknown, place: Place, field: string): boolean {
  const parsed = parseBoolean(value);
  if (parsed === undefined) throw invalidValue(place(field), 'true or false', value);
  return parsed;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** A copy of a list of distinct, non-empty names. */
export function checkNames(option: string, names: unknown): string[] {
  if (!Array.isArray(names)) throw invalidOption(option, 'an array of names', names);
  const seen = new Set<string>();
  for (const name of names as unknown[]) {
    if (typeof name !== 'string' || name === '') throw invalidOption(option, 'names', name);
    if (seen.has(name)) {
      throw new CareRankError('INVALID_OPTION', `${option} has ${describe(name)} twice.`);
    }
    seen.add(name);
  }
  return [...seen];
}
