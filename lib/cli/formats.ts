import stringWidth from 'string-width';
import wrapAnsi from 'wrap-ansi';
import type { Column } from '../report/columns.js';
import type { Finding } from '../report/findings.js';
import { inert, shorten } from '../report/text.js';

const WIDEST_CELL = 60;
const INDENT = '  ';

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

/** JSON has no infinity, and would write null. Such numbers become text that `Number()` reads. */
export function jsonLines(value: object): string[] {
  const spelled = (_key: string, field: unknown): unknown =>
    typeof field === 'number' && !Number.isFinite(field) ? String(field) : field;
  return JSON.stringify(value, spelled, 2).split('\n').map(inert);
}
