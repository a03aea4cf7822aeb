/* Which of a CSV file's rows are whole. */
import { counted, describe } from '../../../support/errors.js';
import { totalHint } from '../../cells.js';
import { invalidLine } from '../../refusals.js';
import { type Batch, batchOf, rowsOf } from '../../table.js';
import { neededColumns } from '../added-columns.js';
import { type Grid, isBlankFrom } from '../grid.js';

export const FENCE = 'this is a Markdown code fence (```). Keep only what is between the fences.';

/**
 * Whether a row of several lines is really several rows, between a stray quote and a later one.
 * Real text may hold commas by chance, so there a line must also share a value with a row `nearby`.
 */
function swallowsRows(
  row: string[],
  width: number,
  delimiter: string,
  nearby: string[][],
): boolean {
  const lines = row.join(delimiter).split('\n');
  const filled = lines.filter((line) => line.trim() !== '');
  const whole = filled.filter((line) => line.split(delimiter, width + 1).length === width);
  if (width < 2 || whole.length < 2 || 2 * whole.length <= filled.length) return false;
  if (delimiter === '\t') return true;
  const seen = new Set(nearby.flat().filter((cell) => cell !== ''));
  const inside = row
    .flatMap((cell) => cell.split('\n').slice(1))
    .map((line) => line.split(delimiter));
  return inside.some((cells) => cells.length > 1 && cells.some((cell) => seen.has(cell)));
}

/**
 * A row may lack unused fields at its end, or have empty ones to spare, unless that hints at harm.
 * Each batch that was `split` must also give the line after its last row.
 */
export async function* dataRows(split: AsyncIterable<Batch>, grid: Grid): AsyncGenerator<Batch> {
  const { table } = grid;
  const { delimiter = ',' } = table;
  /** The width of the first row, which may end in spare delimiters as all do. */
  let usual = 0;
  let needed: number | undefined;
  /** Whether any row of the usual width has had something in the last column. */
  let usesLastColumn = false;
  const ragged = (row: string[], line: number, ifShort = 'Is the row cut short?'): Error => {
    if (row[0].trimStart().startsWith('```')) return invalidLine(table, line, FENCE);
    const named = grid.header.length;
    const ifLong = ` A value that holds ${describe(delimiter)} must be in quotes.`;
    const cause = row.length < named ? totalHint(row) || ` ${ifShort}` : ifLong;
    const problem = `the row has ${counted(row.length, 'field')} but the header has ${named}.${cause}`;
    return invalidLine(table, line, problem, Math.min(row.length, named));
  };
  const checkWidth = (row: string[], line: number, named: number): void => {
    if (!isBlankFrom(row, named)) throw ragged(row, line);
    if (row.length === usual) {
      usesLastColumn ||= row[named - 1].trim() !== '';
    } else if (row.length < named) {
      needed ??= Math.max(0, ...neededColumns(table)) + 1;
      if (row.length < needed || row.length === 1) throw ragged(row, line);
      table.notes.add('some rows are shorter than the header, but not in the columns used');
    } else if (row.length > usual) {
      // A delimiter too many has pushed the fields along, into a column that was empty.
      if (row.length === usual + 1 && !usesLastColumn && row[named - 1].trim() !== '')
        throw ragged(row, line);
      table.notes.add('some rows end in more empty fields than others');
    }
  };

  // Text that ends with a line end has a blank row last, so a short row there was cut.
  let shortLast: [string[], number] | undefined;
  for await (const records of split) {
    if (records.count > 0) shortLast = undefined;
    const isRegular = usesLastColumn && usual === grid.header.length && records.width === usual;
    if (isRegular && grid.isSurelyData(records)) {
      yield records;
      continue;
    }
    const rows = rowsOf(records) as string[][];
    const data: string[][] = [];
    const lines: number[] = [];
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      const line = Number(records.line(i));
      if (!grid.isData(row, line)) continue;
      usual ||= Math.max(row.length, grid.header.length);
      const lastLine = Number(records.line(i + 1)) - 1;
      if (lastLine > line && swallowsRows(row, usual, delimiter, rows)) {
        const problem =
          `a quote opens a field here and another closes it on line ${lastLine}, but the lines ` +
          'between look like rows. Put such a field in quotes, and write its quote as "".';
        throw invalidLine(table, line, problem);
      }
      checkWidth(row, line, grid.header.length);
      if (i === rows.length - 1 && row.length < grid.header.length) shortLast = [row, line];
      data.push(row);
      lines.push(line);
    }
    if (data.length > 0) yield batchOf(data, lines);
  }
  if (shortLast) throw ragged(...shortLast, 'It has no line end. Is the file cut short?');
}
