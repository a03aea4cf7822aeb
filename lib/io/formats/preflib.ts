/* PrefLib's orders (.soc, .soi, .toc, .toi), as a table of counts and rankings. */
import { counted, describe } from '../../support/errors.js';
import { type Cells, clean } from '../cells.js';
import { type Batch, batchOf, invalidFile, type Table } from '../table.js';
import { inLines } from './text.js';

const HEADER_LINE = /^#\s*(ALTERNATIVE NAME \d+|DATA TYPE|NUMBER VOTERS)\s*:(.*)$/is;
const ORDER_TYPE = /^[st]o[ci]$/i;

export function looksLikePreflib(name: string, start: string): boolean {
  if (/\.[st]o[ci](\.gz)?$/i.test(name)) return true;
  return /^\s*#/.test(start) && /^#\s*(ALTERNATIVE NAME \d+:|DATA TYPE: *[st]o[ci]$)/im.test(start);
}

class OrderReader {
  line = 0;
  readonly #table: Table;
  /** By the alternative's number, and the other way round. */
  readonly #names = new Map<number, string>();
  readonly #numbers = new Map<string, number>();
  #statedVoters = 0;
  #voters = 0;

  constructor(table: Table) {
    this.#table = table;
  }

  /** The cells of a line that holds an order. */
  read(raw: string): unknown[] | undefined {
    this.line++;
    const text = String(clean(raw));
    if (text === '') return undefined;
    if (text.startsWith('#')) {
      this.#readHeader(text);
      return undefined;
    }
    const [, count, order] = /^(\d{1,15})\s*:(.*)$/s.exec(text) ?? [];
    if (order === undefined) throw this.#unexpected('a count and an order, as "3: 2,{1,4}",', text);
    this.#voters += Number(count);
    return [Number(count), this.#ranking(order)];
  }

  end(): void {
    if (this.#statedVoters === 0 || this.#statedVoters === this.#voters) return;
    const stated = counted(this.#statedVoters, 'voter');
    this.#table.notes.add(`the header says ${stated}, but the counts add up to ${this.#voters}`);
  }

  #readHeader(text: string): void {
    const [, key, rest] = HEADER_LINE.exec(text) ?? [];
    if (key === undefined) return;
    const value = rest.trim();
    if (/^DATA/i.test(key)) {
      if (!ORDER_TYPE.test(value)) throw this.#unexpected('the type soc, soi, toc or toi', value);
    } else if (/^NUMBER/i.test(key)) {
      this.#statedVoters += Number(value) || 0;
    } else {
      this.#name(Number(key.split(' ')[2]), value);
    }
  }

  /** Two alternatives of one name must stay two. */
  #name(number: number, given: string): void {
    let name = given || String(number);
    while ((this.#numbers.get(name) ?? number) !== number) name += ` (${number})`;
    this.#names.set(number, name);
    this.#numbers.set(name, number);
  }

  #ranking(order: string): string[][] {
    const ranking: string[][] = [];
    let isInTie = false;
    for (const part of order.trim() === '' ? [] : order.split(',')) {
      const [, open, digits, close] = /^(\{?)\s*(\d{1,15})\s*(\}?)$/.exec(part.trim()) ?? [];
      const isMisplaced = isInTie ? open : close && !open;
      if (digits === undefined || isMisplaced)
        throw this.#unexpected('a number, or a tie such as {1,4},', part.trim());
      if (!isInTie) ranking.push([]);
      ranking[ranking.length - 1].push(this.#alternative(Number(digits)));
      isInTie = (isInTie || open !== '') && close === '';
    }
    if (isInTie) throw this.#unexpected('a } to end the tie', order.trim());
    return ranking;
  }

  #alternative(number: number): string {
    const name = this.#names.size > 0 ? this.#names.get(number) : String(number);
    if (name !== undefined) return name;
    throw this.#unexpected('an alternative that the header names', number);
  }

  #unexpected(expected: string, found: unknown): Error {
    const where = `${this.#table.name}, line ${this.line}`;
    return invalidFile(where, `expected ${expected} but found ${describe(found)}.`);
  }
}

export async function* preflibRows(
  texts: AsyncIterable<string>,
  table: Table,
): AsyncGenerator<Batch> {
  table.columns.push('count', 'ranking');
  const reader = new OrderReader(table);
  for await (const lines of inLines(texts, table.name, 'a PrefLib file')) {
    const rows: Cells[] = [];
    const starts: number[] = [];
    for (const line of lines) {
      const row = reader.read(line);
      if (!row) continue;
      rows.push(row);
      starts.push(reader.line);
    }
    if (rows.length > 0) yield batchOf(rows, starts);
  }
  reader.end();
}
