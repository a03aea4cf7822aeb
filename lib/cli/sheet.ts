/* The board as a spreadsheet for people: names first, plain headings, and the scale that is shown. */
import type { Board, BoardRow } from '../index.js';
import { csvLines } from '../report/csv.js';
import { nameOf } from '../report/digest.js';
import { intervalTitles } from '../report/columns.js';
import { scaleFor } from '../report/scale.js';
import { inert } from '../report/text.js';
import { checkLimit } from '../support/options.js';
import { writeFailure, writeLines } from './paths.js';

type Cells = Record<string, (row: BoardRow) => string | number>;

/** A worksheet's rows, less the one for headings. */
const MOST_SHEET_ROWS = 2 ** 20 - 1;
/** Without it, Excel takes UTF-8 for a local code page. */
const BYTE_ORDER_MARK = '\ufeff';

function cellsFor({ rows, cautious }: Board, elo?: boolean): Cells {
  const scale = scaleFor({ elo });
  const titles = intervalTitles({ ...cautious, elo });
  return {
    Name: nameOf,
    ...(rows.some((row) => row.label) && { Id: (row: BoardRow) => row.id }),
    Rank: (row) => row.rank,
    [`${titles.likely} from`]: (row) => row.likelyLower,
    [`${titles.likely} to`]: (row) => row.likelyUpper,
    [`${titles.cautious} from`]: (row) => row.rankLower,
    [`${titles.cautious} to`]: (row) => row.rankUpper,
    [scale.name]: (row) => scale.rounded(row.score),
    [`${titles.score} from`]: (row) => scale.rounded(row.scoreLower),
    [`${titles.score} to`]: (row) => scale.rounded(row.scoreUpper),
    'Standard error': (row) => Number((scale.unit * row.standardError).toFixed(scale.decimals)),
    'Times compared': (row) => row.comparisons,
  };
}

async function writeWorkbook(path: string, cells: Cells, rows: BoardRow[]): Promise<void> {
  checkLimit('the rows of a workbook', rows.length, MOST_SHEET_ROWS);
  const { default: workbookOf } = await import('write-excel-file/node');
  const titles = Object.keys(cells);
  const head = titles.map((value) => ({ value, fontWeight: 'bold' as const }));
  // A workbook has no infinity, and no control characters.
  const safe = (value: string | number): string | number =>
    Number.isFinite(value) ? value : inert(String(value));
  const body = rows.map((row) => titles.map((title) => safe(cells[title](row))));
  const columns = titles.map((title) => ({ width: title === 'Name' ? 28 : title.length + 3 }));
  await workbookOf([head, ...body], { sheet: 'Board', columns, stickyRowsCount: 1 })
    .toFile(path)
    .catch(writeFailure(path));
}

export async function writeSheet(path: string, board: Board, elo?: boolean): Promise<void> {
  const cells = cellsFor(board, elo);
  if (/xlsx$/i.test(path)) return writeWorkbook(path, cells, board.rows);
  const lines = await csvLines(Object.keys(cells), board.rows, (row, title) => cells[title](row));
  return writeLines(path, lines, BYTE_ORDER_MARK);
}
