import { CareRankError, describe, listSome } from '../../support/errors.js';
import { invalidOption, suggestion } from '../../support/options.js';
import { NumberReader } from '../numbers.js';
import type { Term } from '../state.js';
import { invalidValue, isRecord, type Place, toBoolean, toId } from '../values.js';

export type CategoryTerm = Extract<Term, { kind: 'category' }>;

export function columnNamesOf(term: Term): string[] {
  if (term.kind !== 'category') return [term.name];
  return term.levels.map((level) => `${term.source}=${level}`);
}

export function toLevel(value: unknown, place: Place, source: string): string {
  if (typeof value === 'boolean') return String(value);
  if (typeof value === 'object' || value === '') {
    throw invalidValue(place(source), 'the name of a level', value);
  }
  return toId(value, place, source);
}

export function toNumeric(
  kind: Exclude<Term['kind'], 'category'>,
  value: unknown,
  numbers: NumberReader,
  place: Place,
  source: string,
): number {
  if (kind === 'boolean') return Number(toBoolean(value, place, source));
  const number = typeof value === 'boolean' ? Number(value) : numbers.read(value, place, source);
  if (kind === 'number') return number;
  if (number > 0) return Math.log(number);
  throw invalidValue(place(source), 'a number above 0, to take its log,', value);
}

export function unknownLevel(where: string, level: string, known: string[]): CareRankError {
  return new CareRankError(
    'UNKNOWN_LEVEL',
    `${where}: no compared item has the level ${describe(level)}, so its effect is unknown. ` +
      `The levels are ${listSome(known, 20)}.${suggestion(level, known)}`,
  );
}

function encodeTerm(term: Term, value: unknown, place: Place): number[] {
  const { source } = term;
  if (term.kind !== 'category') {
    return [toNumeric(term.kind, value, new NumberReader(), place, source)];
  }
  const level = toLevel(value, place, source);
  const known = [term.reference, ...term.levels];
  if (!known.includes(level)) throw unknownLevel(place(source), level, known);
  return term.levels.map((other) => Number(other === level));
}

function checkCovariateNames(terms: readonly Term[], names: string[], where: string): void {
  const sources = [...new Set(terms.map(({ source }) => source))];
  const known = new Set([...sources, ...terms.flatMap(columnNamesOf)]);
  const unknown = names.find((name) => !known.has(name));
  if (unknown === undefined) return;
  const all = sources.length > 0 ? `The covariates are ${listSome(sources, 20)}` : 'There are none';
  const hint = suggestion(unknown, known) || ` ${all}.`;
  const message = `${where}: there is no covariate ${describe(unknown)}.${hint}`;
  throw new CareRankError('UNKNOWN_COVARIATE', message);
}

/**
 * Encodes one item. `raw` is keyed by source column (`Attack`), or gives an encoded column's value
 * directly (`log(Attack)`). What it leaves out comes from `base`. `where` starts any message.
 */
export function encodeRow(
  terms: readonly Term[],
  raw: Record<string, unknown>,
  base: ArrayLike<number> | undefined,
  where: string,
): Float64Array {
  if (!isRecord(raw)) throw invalidOption(where, 'an object of covariate values', raw);
  checkCovariateNames(terms, Object.keys(raw), where);
  const given = new Map(Object.entries(raw));
  const place: Place = (name) => `${where}, covariate ${describe(name)}`;
  const encoded: number[] = [];
  const absent = new Set<string>();
  for (const term of terms) {
    const value = given.get(term.source);
    const fromSource = value === undefined ? undefined : encodeTerm(term, value, place);
    columnNamesOf(term).forEach((name, k) => {
      const direct = name === term.source ? undefined : given.get(name);
      const number =
        direct === undefined
          ? (fromSource?.[k] ?? base?.[encoded.length])
          : toNumeric('number', direct, new NumberReader(), place, name);
      if (number === undefined) absent.add(term.source);
      encoded.push(number ?? NaN);
    });
  }
  if (absent.size === 0) return Float64Array.from(encoded);
  const message = `${where}: a value is needed for ${listSome([...absent], 20)}.`;
  throw new CareRankError('MISSING_VALUE', message);
}
