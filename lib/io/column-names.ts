import { unknownColumn } from '../data/items/formula.js';
import { CareRankError, describe } from '../support/errors.js';
import type { Header } from './table.js';

const COLUMNS_SHOWN = 12;

/** A name without its case, spaces, underscores, hyphens and dots. */
export function keyOf(name: string): string {
  return name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_.-]+/g, '');
}

export function columnsWithKey(columns: readonly string[], keys: readonly string[]): number[] {
  return columns.flatMap((column, index) => (keys.includes(keyOf(column)) ? [index] : []));
}

/** The columns whose keys match, those of an earlier pattern first. */
export function columnsLike(columns: readonly string[], ...patterns: RegExp[]): number[] {
  const keys = columns.map((name) => keyOf(name.slice(0, 200)));
  return patterns.flatMap((pattern) => [...keys.keys()].filter((k) => pattern.test(keys[k])));
}

/** A column as a message shows it: with its position, if its name alone does not tell which it is. */
export function nameAt({ columns }: Header, index: number): string {
  const name = columns[index];
  const isUnique = name !== '' && columns.indexOf(name) === columns.lastIndexOf(name);
  return isUnique ? describe(name) : `${describe(name)} (@${index + 1})`;
}

export function namesAt(header: Header, indexes: readonly number[], between = ' and '): string {
  const names = indexes.slice(0, COLUMNS_SHOWN).map((index) => nameAt(header, index));
  const more = indexes.length - names.length;
  return names.join(between) + (more > 0 ? ` and ${more} more` : '');
}

export function ambiguousColumns(where: string, problem: string): CareRankError {
  return new CareRankError('AMBIGUOUS_COLUMNS', `${where}: ${problem}`);
}

/** The one column among `matches`, if any. */
export function onlyColumn(header: Header, matches: number[], what: string): number | undefined {
  if (matches.length < 2) return matches[0];
  const names = namesAt(header, matches, ', ');
  throw ambiguousColumns(header.name, `more than one column could be ${what}: ${names}.`);
}

/** The index that a name such as "@3" stands for. */
export function positionOf(name: string): number | undefined {
  return /^@[1-9]\d*$/.test(name) ? Number(name.slice(1)) - 1 : undefined;
}

/** The column before the first that has a name, or else the first: where row names are. */
export function cornerOf(columns: readonly string[]): number {
  return Math.max(0, columns.findIndex((name) => name !== '') - 1);
}

/** By its exact name, or else by its position or its key. */
export function findColumn(header: Header, name: string): number | undefined {
  const { columns } = header;
  const exact = columns.flatMap((column, index) => (column === name ? [index] : []));
  const position = positionOf(name);
  if (exact.length === 0 && position !== undefined) {
    return position < columns.length ? position : undefined;
  }
  const matches = exact.length > 0 ? exact : columnsWithKey(columns, [keyOf(name)]);
  return onlyColumn(header, matches, describe(name));
}

export function requireColumn(header: Header, name: string): number {
  const index = findColumn(header, name);
  if (index === undefined) throw unknownColumn(header.name, name, header.columns);
  return index;
}

/** Commas part several names, as the command gives them, unless they belong to one. */
export function requireColumns(header: Header, names: string | readonly string[] = []): number[] {
  return [names || []].flat().flatMap((name) => {
    const parts = findColumn(header, name) === undefined ? name.split(',') : [name];
    return parts.map((part) => requireColumn(header, parts.length > 1 ? part.trim() : part));
  });
}

/** "columns.scoreA and columns.scoreB (--score-a, --score-b)". */
export function optionsFor(...roles: string[]): string {
  const flags = roles.map((role) => `--${role.replace(/[A-Z]/, (s) => `-${s.toLowerCase()}`)}`);
  return `${roles.map((role) => `columns.${role}`).join(roles.length > 2 ? ', ' : ' and ')} (${flags.join(', ')})`;
}
