/* Keeps the rows that meet conditions such as "season=2023,2024" or "winner!=". */
import { checkNames } from '../data/values.js';
import { CareRankError, describe, listSome } from '../support/errors.js';
import { invalidOption } from '../support/options.js';
import { clean } from './cells.js';
import { requireColumn } from './column-names.js';
import { Cursor } from './columns/cursor.js';
import { remembered } from './columns/memory.js';
import { type OpenTable, sampled } from './formats/open-table.js';
import { type Remarks, UNMET } from './layouts/remarks.js';
import type { Batch } from './table.js';

const WHERE = 'where (--where)';
const VALUES_SHOWN = 5;

/** Formats and programs differ in how they write a truth, a whole number or a day. */
function comparable(cell: unknown): string {
  const text = Number.isNaN(cell) ? '' : String(clean(cell) ?? '');
  if (/^(true|false)$/i.test(text)) return text.toLowerCase();
  if (/^-?\d(\.\d+)?e\+\d+$/i.test(text)) return String(Number(text));
  return /^(-?\d+)\.0+$|^(.{10})T00:00:00\.000Z$/.exec(text)?.slice(1).join('') ?? text;
}

/** One condition, and what it has met in all the files. */
export class Condition {
  readonly column: string;
  readonly #isNegated: boolean;
  readonly #values: Set<string>;
  readonly #unmet: Set<string>;
  readonly #others = new Set<string>();

  constructor(readonly text: string) {
    const [, column, not, values] = /^(.+?)(!?)==?(.*)$/s.exec(text) ?? [];
    if (column === undefined || /[<>]$/.test(column))
      throw invalidOption(WHERE, 'COL=A,B or COL!=A', text);
    this.column = column.trim();
    this.#isNegated = not === '!';
    this.#values = new Set(
      values.split(/(?<!\\),/).map((one) => comparable(one.replaceAll('\\,', ','))),
    );
    this.#unmet = new Set(this.#values);
    // To rule out blanks where there are none is no slip.
    if (this.#isNegated) this.#unmet.delete('');
  }

  accepts(cell: unknown): boolean {
    const text = comparable(cell);
    const isListed = this.#values.has(text);
    if (isListed) this.#unmet.delete(text);
    else if (this.#others.size < VALUES_SHOWN) this.#others.add(text);
    return isListed !== this.#isNegated;
  }

  /** A value that no row has was probably mistyped. */
  doubt(): string | undefined {
    if (this.#unmet.size === 0) return undefined;
    const others =
      this.#others.size > 0 ? ` Its values include ${listSome([...this.#others])}.` : '';
    return `No row has ${listSome([...this.#unmet])} in ${describe(this.column)}.${others}`;
  }
}

export function checkWhere(where: unknown = []): Condition[] {
  const texts = checkNames('where', typeof where === 'string' ? [where] : where);
  return texts.map((text) => new Condition(text));
}

export function nothingLeft(conditions: Condition[]): CareRankError {
  const doubts = conditions.flatMap((condition) => condition.doubt() ?? []);
  return new CareRankError('NO_COMPARISONS', [`No row meets ${WHERE}.`, ...doubts].join(' '));
}

/** The sample is taken again, so that rows left out have no say in how the rest are read. */
export async function rowsWhere(
  conditions: Condition[],
  opened: OpenTable,
  remarks: Remarks,
): Promise<OpenTable> {
  if (conditions.length === 0 || opened.sample.length === 0) return opened;
  const cursor = new Cursor(opened.table, opened.numbers);
  const tests = conditions.map((condition) => {
    const column = requireColumn(opened.table, condition.column);
    const isMet = remembered(cursor, [column], () => condition.accepts(cursor.cell(column)));
    return { isMet, reason: `${UNMET} ${describe(condition.text)}` };
  });
  async function* narrowed(): AsyncGenerator<Batch> {
    for await (const batch of opened.batches) {
      const kept: number[] = [];
      cursor.enter(batch);
      for (cursor.at = 0; cursor.at < batch.count; cursor.at++) {
        let failure: string | undefined;
        // Every condition sees every row, to know which of its values occur.
        for (const { isMet, reason } of tests) if (!isMet()) failure ??= reason;
        if (failure === undefined) kept.push(cursor.at);
        else remarks.skip(failure, cursor.place);
      }
      yield { ...batch, kept };
    }
  }
  return { ...opened, ...(await sampled(narrowed())) };
}
