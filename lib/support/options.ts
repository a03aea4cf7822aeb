import leven from 'leven';
import { CareRankError, describe } from './errors.js';

/** Cut short, since the cost of a distance grows with both lengths. */
function comparable(name: string): string {
  return name.slice(0, 100).toLowerCase();
}

/** " Did you mean …?" for the nearest of `known`, or "" if none is near. */
export function suggestion(name: string, known: Iterable<string>): string {
  const typed = comparable(name);
  let nearest: string | undefined;
  let least = Math.max(2, typed.length / 2) + 1;
  for (const candidate of known) {
    const distance = leven(typed, comparable(candidate));
    if (distance >= least) continue;
    nearest = candidate;
    least = distance;
  }
  return nearest === undefined ? '' : ` Did you mean ${describe(nearest)}?`;
}

export function invalidOption(name: string, expected: string, value: unknown): CareRankError {
  return new CareRankError(
    'INVALID_OPTION',
    `Expected ${expected} for ${name} but received ${describe(value)}.`,
  );
}

/** Refuses anything but an object whose keys are all `known`. `call` names it in the message. */
export function checkKeys(options: unknown, known: readonly string[], call: string): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw invalidOption(`the options of ${call}`, 'an object', options);
  }
  for (const key of Object.keys(options)) {
    if (known.includes(key)) continue;
    const hint = suggestion(key, known) || ` The options are ${known.join(', ')}.`;
    throw new CareRankError('UNKNOWN_OPTION', `${call} has no option ${describe(key)}.${hint}`);
  }
}

export function checkInteger(name: string, value: unknown, least: number, most?: number): number {
  if (typeof value !== 'number' || !Number.isSafeInteger(value) || value < least) {
    throw invalidOption(name, `a whole number of at least ${least}`, value);
  }
  if (most !== undefined) checkLimit(name, value, most);
  return value;
}

/** `expected` words the rule that `accepts` applies. NaN never passes. */
export function checkNumber(
  name: string,
  value: unknown,
  expected: string,
  accepts: (value: number) => boolean,
): number {
  if (typeof value !== 'number' || Number.isNaN(value) || !accepts(value)) {
    throw invalidOption(name, expected, value);
  }
  return value;
}

export function checkChoice<T extends string | boolean>(
  name: string,
  value: unknown,
  choices: readonly T[],
): T {
  const choice = choices.find((candidate) => candidate === value);
  if (choice === undefined) {
    throw invalidOption(name, `one of ${choices.map(describe).join(', ')}`, value);
  }
  return choice;
}

export function checkField(option: string, field: unknown): void {
  if (field === undefined || (typeof field === 'string' && field !== '')) return;
  throw invalidOption(option, 'the name of a field', field);
}

export function checkLimit(what: string, value: number, limit: number): void {
  if (value <= limit) return;
  const shown = value.toLocaleString('en-US');
  const most = limit.toLocaleString('en-US');
  throw new CareRankError('LIMIT_EXCEEDED', `The limit on ${what} is ${most}; received ${shown}.`);
}
