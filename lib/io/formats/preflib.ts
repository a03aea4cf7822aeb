/* PrefLib's orders (.soc, .soi, .toc, .toi), as a table of counts and rankings. */
import { counted, describe } from '../../support/errors.js';
import { type Cells, textOf } from '../cells.js';
import { checkRowLength, invalidLine } from '../refusals.js';
import { type Batch, batchOf, type Table } from '../table.js';

const HEADER_LINE = /^#\s*(?:ALTERNATIVE NAME (\d+)|(DATA TYPE|NUMBER VOTERS))\s*:\s*(.*)$/is;

export function looksLikePreflib(name: string, start: string): boolean {
  if (/\.[st]o[ci](\.gz)?$/i.test(name)) return true;
  return /^\s*#/.test(start) && /^#\s*(ALTERNATIVE NAME \d+:|DATA TYPE: *[st]o[ci]$)/im.test(start);
}

export async function* preflibRows(
  texts: AsyncIterable<string>,
  table: Table,
): AsyncGenerator<Batch> {
  /** By the alternative's number, and the other way round. */
  const names = new Map<number, string>();
  const numbers = new Map<string, number>();
  let rest = '';
  let line = 0;
  let statedVoters = 0;
  let voters = 0;
  const unexpected = (expected: string, found: string): Error =>
    invalidLine(table, line, `expected ${expected} but found ${describe(found.trim())}.`);
  const readHeader = (text: string): void => {
    const [, digits, key = '', value] = HEADER_LINE.exec(text) ?? [];
    if (/^DATA/i.test(key) && !/^[st]o[ci]$/i.test(value))
      throw unexpected('the type soc, soi, toc or toi', value);
    if (/^NUMBER/i.test(key)) statedVoters += Number(value) || 0;
    if (digits === undefined) return;
    const number = Number(digits);
    let name = value || String(number);
    // Two alternatives of one name must stay two.
    while ((numbers.get(name) ?? number) !== number) name += ` (${number})`;
    names.set(number, name);
    numbers.set(name, number);
  };
  const alternative = (text: string): string => {
    if (!/^\s*\d{1,15}\s*$/.test(text)) throw unexpected('a number, or a tie such as {1,4},', text);
    const name = names.size > 0 ? names.get(Number(text)) : String(Number(text));
    if (name === undefined) throw unexpected('an alternative that the header names', text);
    return name;
  };
  const readOrder = (text: string): Cells => {
    const [, count, order] = /^(\d{1,15})\s*:(.*)$/s.exec(text) ?? [];
    const places = order?.match(/\s*\{[^{}]*\}\s*|[^,]+/g) ?? [];
    if (places.join() !== order) throw unexpected('a count and an order, as "3: 2,{1,4}",', text);
    voters += Number(count);
    const ties = places.map((place) => (/^\s*\{(.*)\}\s*$/s.exec(place)?.[1] ?? place).split(','));
    return [Number(count), ties.map((tie) => tie.map(alternative))];
  };

  table.columns.push('count', 'ranking');
  for await (const piece of texts) {
    const lines = piece.split('\n');
    lines[0] = rest + lines[0];
    checkRowLength(lines[0], table, line + 1, 'Is the file of another format?');
    rest = lines.pop() ?? '';
    const rows: Cells[] = [];
    const starts: number[] = [];
    for (const text of lines.map(textOf)) {
      line++;
      if (text.startsWith('#')) readHeader(text);
      if (text === '' || text.startsWith('#')) continue;
      rows.push(readOrder(text));
      starts.push(line);
    }
    if (rows.length > 0) yield batchOf(rows, starts);
  }
  const note = `the header says ${counted(statedVoters, 'voter')}, but the counts add up to ${voters}`;
  if (statedVoters > 0 && statedVoters !== voters) table.notes.add(note);
}
