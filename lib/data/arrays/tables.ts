/* Checks the shape of a caller's arrays. Their values are checked as they are read. */
import { CareRankError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { checkChoice, checkInteger, checkKeys, checkLimit } from '../../support/options.js';
import type { ArraysInput, RankingArrays, RepeatPolicy } from '../input.js';
import { marginColumn, outcomeOfMargin, storedMargin, toMargin } from '../margins/column.js';
import { checkRepeatPolicy } from '../rankings/lineup.js';
import { tooFewItems } from '../survey.js';
import { checkNames, rowPlace } from '../values.js';
import { checkList, type Column, columnOf, LABELS, numberColumn, type Table } from './columns.js';

/** What pairs and rankings both may have one of. */
export const EXTRAS = ['count', 'weight', 'time', ...LABELS] as const;
const PER_PAIR = 'one for each value of a';

export interface Tables extends Record<'pairs' | 'rankings' | 'teams', Table> {
  itemCount: number;
  covariates: { names: string[]; column: Column };
  contextNames: string[];
  borrow: boolean;
  repeats: RepeatPolicy;
}

function countItems({ ids, itemCount }: ArraysInput): number {
  if (ids === undefined && itemCount === undefined) {
    throw new CareRankError('INVALID_OPTION', 'Dataset.fromArrays needs ids or itemCount.');
  }
  const stated = itemCount === undefined ? undefined : checkInteger('itemCount', itemCount, 0);
  const count =
    ids === undefined ? (stated ?? 0) : checkList('ids', ids, stated, 'itemCount').length;
  checkLimit('items', count, LIMITS.items);
  if (count < 2) throw tooFewItems(count, 'the arrays');
  return count;
}

function checkNamedColumns(
  option: 'covariates' | 'context',
  { [option]: given = { names: [], values: [] }, borrow }: ArraysInput,
  rows: number,
): Tables['covariates'] {
  checkKeys(given, ['names', 'values'], option);
  const names = checkNames(`${option}.names`, given.names);
  const isContext = option === 'context';
  const limit = isContext ? LIMITS.contextColumns : LIMITS.covariates;
  checkLimit(`${option} columns`, names.length, limit);
  const size = rows * names.length;
  if (!isContext) checkLimit('covariate values', size, LIMITS.covariateCells);
  const why = `${names.length} for each of ${rows} ${isContext ? 'rows' : 'items'}`;
  const list = checkList(`${option}.values`, given.values, size, why);
  const where = (at: number): string =>
    rowPlace(
      isContext ? 'comparisons' : option,
      Math.floor(at / names.length),
      names[at % names.length],
    );
  return { names, column: numberColumn(list, where, isContext && borrow) };
}

/** The same input with its margins in the context, and their signs as outcomes if it has none. */
function withMarginColumn({ margin, ...input }: ArraysInput): ArraysInput {
  if (margin === undefined) return input;
  const { length } = checkList('a', input.a);
  const given = checkList('margin', margin, length, PER_PAIR);
  const { names, column } = checkNamedColumns('context', input, length);
  const values: unknown[] = [];
  const outcome = new Float64Array(length);
  const stated = input.outcome && checkList('outcome', input.outcome, length, PER_PAIR);
  for (let row = 0; row < length; row++) {
    const lead = toMargin(given[row], (field) => rowPlace('comparisons', row, field), 'margin');
    for (let k = 0; k < names.length; k++) values.push(column.list[row * names.length + k]);
    outcome[row] = outcomeOfMargin(lead);
    values.push(storedMargin(lead, Number(stated?.[row] ?? outcome[row]) || 0));
  }
  const columns = { names: [...names, marginColumn()], values: values as number[] };
  return { ...input, outcome: input.outcome ?? outcome, context: columns };
}

function checkPairs(input: ArraysInput): { pairs: Table; contextNames: string[] } {
  const { length } = checkList('a', input.a);
  checkLimit('rows', length, LIMITS.records);
  const pairs: Table = {};
  for (const field of ['a', 'b', 'outcome', ...EXTRAS] as const) {
    if (input[field] === undefined && field !== 'b') continue;
    const list = checkList(field, input[field], length, PER_PAIR);
    pairs[field] = columnOf(field, list, 'comparisons', input.borrow);
  }
  const { names, column } = checkNamedColumns('context', input, length);
  if (names.length > 0) pairs.context = column;
  return { pairs, contextNames: names };
}

/** Rankings and teams are both lists of items, end to end. */
function checkLists(name: 'rankings' | 'teams', input: ArraysInput): Table {
  const given: RankingArrays | undefined = input[name];
  if (given === undefined) return {};
  checkKeys(given, ['items', 'offsets', ...(name === 'teams' ? [] : ['places', ...EXTRAS])], name);
  const perEntry = `one for each of ${name}.items`;
  const numbers = (field: keyof RankingArrays, length?: number): Column => {
    const list = checkList(`${name}.${field}`, given[field], length, perEntry);
    return numberColumn(list, (index) => `${name}.${field}[${index}]`, input.borrow);
  };
  const table: Table = { items: numbers('items'), offsets: numbers('offsets') };
  const entries = table.items.list.length;
  checkLimit(`entrants in all ${name}`, entries, LIMITS.rankingEntries);
  if (given.places !== undefined) table.places = numbers('places', entries);
  const count = Math.max(0, table.offsets.list.length - 1);
  for (const field of EXTRAS) {
    if (given[field] === undefined) continue;
    const list = checkList(`${name}.${field}`, given[field], count, 'one for each ranking');
    table[field] = columnOf(field, list, name, input.borrow);
  }
  return table;
}

/** Pairs and rankings both have clusters, or neither has; and so for times and labels. */
function checkAgreement(pairs: Table, rankings: Table): void {
  if (pairs.a.list.length === 0 || !rankings.items) return;
  const codes: Record<string, string> = { cluster: 'MIXED_CLUSTERS', time: 'MIXED_TIMES' };
  for (const field of [...LABELS, 'time']) {
    if (field in pairs === field in rankings) continue;
    const message = `Give both ${field} and rankings.${field}, or neither.`;
    throw new CareRankError(codes[field] ?? 'INVALID_OPTION', message);
  }
}

export function checkTables(input: ArraysInput): Tables {
  const { timeUnit, borrow = false } = input;
  checkChoice('borrow', borrow, [true, false]);
  if (timeUnit !== undefined) {
    checkChoice('timeUnit', timeUnit, ['ms']);
    if ((input.time ?? input.rankings?.time) === undefined)
      throw new CareRankError('INVALID_OPTION', 'timeUnit needs time.');
  }
  const itemCount = countItems(input);
  const covariates = checkNamedColumns('covariates', input, itemCount);
  const hasOnlyRankings = input.rankings && input.a === undefined && input.b === undefined;
  const ofPairs = checkPairs(
    withMarginColumn(hasOnlyRankings ? { ...input, a: [], b: [] } : input),
  );
  const rankings = checkLists('rankings', input);
  checkAgreement(ofPairs.pairs, rankings);
  const teams = checkLists('teams', input);
  const repeats = checkRepeatPolicy(input);
  return { ...ofPairs, rankings, teams, itemCount, covariates, borrow, repeats };
}
