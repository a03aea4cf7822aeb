import stringWidth from 'string-width';
import wrapAnsi from 'wrap-ansi';
import type { Column } from '../report/columns.js';
import type { Finding } from '../report/findings.js';
import { inert, shorten, timeText } from '../report/text.js';

const WIDEST_CELL = 60;
const INDENT = '  ';

/** What spreadsheets would run as a formula. A plain negative number is harmless. */
const FORMULA = /^(?!-\d+(\.\d+)?$)\s*[=+\-@＝＋－＠]/;

/** Text as it was before CSV put a quote before it, to keep it from being run as a formula. */
export function undefused(text: string): string {
  return text.startsWith("'") && FORMULA.test(text.slice(1)) ? text.slice(1) : text;
}

/** Columns aligned by the width that a terminal gives their characters. */
export function* tableLines<Row>(columns: Column<Row>[], rows: readonly Row[]): Generator<string> {
  const padded = columns.map((column) => {
    const cells = [column.title, ...rows.map((row) => column.cell(row))].map((cell) =>
      shorten(inert(cell), WIDEST_CELL),
    );
    const widths = cells.map((cell) => stringWidth(cell));
    const widest = widths.reduce((a, b) => Math.max(a, b));
    return cells.map((cell, i) => {
      const padding = ' '.repeat(widest - widths[i]);
      return column.text ? cell + padding : padding + cell;
    });
  });
  for (let i = 0; i <= rows.length; i++) {
    yield padded
      .map((cells) => cells[i])
      .join('  ')
      .trimEnd();
  }
}

function wrapped(text: string, width: number): string[] {
  return wrapAnsi(text, width).split('\n');
}

/** Each finding as a paragraph with a hanging indent. */
export function* proseLines(findings: readonly Finding[], width: number): Generator<string> {
  for (const { headline, detail } of findings) {
    const [first, ...rest] = wrapped(inert(`${headline} ${detail}`.trimEnd()), width);
    yield first;
    for (const line of wrapped(rest.join(' '), width - INDENT.length))
      if (line) yield INDENT + line;
  }
}

/** Numbers at full precision, and text that neither a spreadsheet nor a terminal will act on. */
export async function csvLines<Row extends object>(
  fields: string[],
  rows: Iterable<Row>,
  valueOf: (row: Row, field: string) => unknown = Reflect.get,
): Promise<Iterable<string>> {
  const { default: papa } = await import('papaparse');
  const cell = (value: unknown): unknown => {
    if (value instanceof Date) return timeText(value);
    return typeof value === 'string' ? inert(value) : value;
  };
  const line = (values: unknown[]): string =>
    papa.unparse([values.map(cell)], { escapeFormulae: FORMULA });
  return (function* (): Generator<string> {
    yield line(fields);
    for (const row of rows) yield line(fields.map((field) => valueOf(row, field)));
  })();
}

/** JSON has no infinity, and would write null. Such numbers become text that `Number()` reads. */
export function jsonLines(value: object): string[] {
  const spelled = (_key: string, field: unknown): unknown =>
    typeof field === 'number' && !Number.isFinite(field) ? String(field) : field;
  return JSON.stringify(value, spelled, 2).split('\n').map(inert);
}
