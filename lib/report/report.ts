/* The way in to the report: a board goes in, and a page comes out. */
import type { Board } from '../index.js';
import { categoryBoards } from './categories.js';
import { digestOf, type DigestOptions } from './digest.js';
import { chartedHistories } from './histories.js';
import { renderPage } from './page.js';

/** As many as fit across a phone. */
const RIVALS = 8;

export interface ReportOptions extends DigestOptions {
  title?: string;
}

/** One page that needs no network and no other file. */
export async function renderReport(board: Board, options: ReportOptions = {}): Promise<string> {
  const { title = 'Ranking', elo, test, ...inference } = options;
  const digest = await digestOf(board, { ...inference, elo, test });
  const histories = await chartedHistories(board, { ...inference, level: board.level });
  const rivals = board.rows.slice(0, RIVALS);
  const chances = rivals.map((a) => rivals.map((b) => board.model.winProbability(a.id, b.id)));
  const categories = await categoryBoards(board, inference);
  options.onProgress?.({ stage: 'drawing the report', done: 0, total: 0 });
  return renderPage({ ...digest, title, histories, chances, categories });
}
