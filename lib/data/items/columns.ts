import { type Control, forEachIndex, inSlices } from '../../support/control.js';
import { CareRankError, describe } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { toLevel, toNumeric } from './covariates.js';
import type { Request } from './formula.js';
import type { ItemTable } from './table.js';
import { NAME_COST, Registry } from '../names/names.js';
import { isNumeric } from '../numbers.js';
import type { Term } from '../state.js';
import { invalidValue, parseBoolean, type Place } from '../values.js';

/** One covariate's checked values, before a category is spread over columns. */
export interface ItemColumn extends Request {
  kind: Term['kind'];
  /** NaN where missing. For a category, indexes of `levels`. */
  values: Float64Array;
  levels: readonly string[];
}

/** In a category these are levels like any other: NA may be Namibia. */
const MISSING_WORDS = /^\s*(?:na|n\/a|#n\/a|nan|null|none|\\n)\s*$/i;
const WITH_UNIT = /^\s*(?:[$€£¥]\s?-?\d[\d.,]*|-?\d[\d.,]*(?:\s?[%$€£¥]|\s\p{L}{1,3}))\s*$/u;

function isBlank(value: unknown): boolean {
  if (typeof value === 'string') return value.trim() === '';
  return value === undefined || value === null || Number.isNaN(value);
}

/** Settles most cells of a long table at a glance. */
function endsInDigit(value: unknown): boolean {
  const last = typeof value === 'string' ? value.charCodeAt(value.length - 1) : NaN;
  return last >= 0x30 && last <= 0x39;
}

function isMissing(value: unknown): boolean {
  if (endsInDigit(value)) return false;
  return isBlank(value) || (typeof value === 'string' && MISSING_WORDS.test(value));
}

type Look = 'number' | 'boolean' | 'letter' | 'quantity' | 'text';

function lookOf(value: unknown): Look {
  if (isNumeric(value)) return 'number';
  if (parseBoolean(value) !== undefined) {
    return typeof value === 'string' && value.trim().length === 1 ? 'letter' : 'boolean';
  }
  return typeof value === 'string' && WITH_UNIT.test(value) ? 'quantity' : 'text';
}

function costOf(cells: readonly unknown[]): number {
  return typeof cells[0] === 'number' ? 20 : 3 * NAME_COST;
}

/** A column that is mostly numbers or booleans must be wholly so: a typo is not a category. */
async function inferKind(
  source: string,
  table: ItemTable,
  control: Control,
): Promise<Term['kind']> {
  const cells = table.column(source) ?? [];
  const seen = { number: 0, boolean: 0, letter: 0, quantity: 0, text: 0 };
  let present = 0;
  let firstNonNumber = -1;
  let firstNonBoolean = -1;
  await forEachIndex(control, cells.length, costOf(cells), (row) => {
    if (isMissing(cells[row])) return;
    const look = lookOf(cells[row]);
    seen[look]++;
    present++;
    if (firstNonNumber < 0 && look !== 'number') firstNonNumber = row;
    if (firstNonBoolean < 0 && parseBoolean(cells[row]) === undefined) firstNonBoolean = row;
  });
  if (firstNonNumber < 0) return 'number';
  if (firstNonBoolean < 0) return 'boolean';
  const refuse = (row: number, expected: string): CareRankError => {
    const hint = ` If the column holds categories, ask for ${describe(`category(${source})`)}.`;
    return invalidValue(table.place(row, source), expected, cells[row], hint);
  };
  if (2 * (seen.number + seen.quantity) >= present) throw refuse(firstNonNumber, 'a plain number');
  if (2 * seen.boolean > present) throw refuse(firstNonBoolean, 'true or false');
  return 'category';
}

async function readColumn(
  request: Request & Pick<Term, 'kind'>,
  table: ItemTable,
  control: Control,
): Promise<ItemColumn> {
  const { source, kind } = request;
  const cells = table.column(source) ?? [];
  const values = new Float64Array(table.ids.length).fill(NaN);
  const levels = new Registry(`levels of the category ${describe(source)}`, LIMITS.covariates);
  let row = 0;
  const place: Place = (column) => table.place(row, column);
  await inSlices(control, cells.length, costOf(cells), (begin, end) => {
    for (row = begin; row < end; row++) {
      const cell = cells[row];
      if (kind === 'category') {
        if (!isBlank(cell)) values[row] = levels.intern(toLevel(cell, place, source));
      } else if (!isMissing(cell)) {
        values[row] = toNumeric(kind, cell, table.numbers, place, source);
      }
    }
  });
  return { ...request, values, levels: levels.added };
}

export async function readColumns(
  requests: readonly Request[],
  table: ItemTable,
  control: Control,
): Promise<ItemColumn[]> {
  const typed: (Request & Pick<Term, 'kind'>)[] = [];
  for (const { source, kind: stated, reference } of requests) {
    const kind = stated ?? (await inferKind(source, table, control));
    // Every number of the table has its say on the decimal mark before any is read.
    const cells = kind === 'number' || kind === 'log' ? (table.column(source) ?? []) : [];
    await forEachIndex(control, cells.length, costOf(cells), (row) =>
      table.numbers.learn(cells[row]),
    );
    typed.push({ source, kind, reference });
  }
  const columns: ItemColumn[] = [];
  for (const request of typed) columns.push(await readColumn(request, table, control));
  return columns;
}
