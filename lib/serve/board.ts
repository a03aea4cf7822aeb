/* What takes a pass over a model is made once for each, however many ask. */
import { Task } from '../engine/task.js';
import { tieThreshold } from '../model/forecast/calibration.js';
import { type Board, fittedOf, type Model } from '../model/model.js';
import { html } from '../report/html.js';
import { renderReport } from '../report/report.js';
import { paced } from '../support/control.js';
import type { League } from './league.js';

const BOARDS = new WeakMap<Model, Promise<Board>>();
const REPORTS = new WeakMap<Model, Promise<string>>();
const THRESHOLDS = new WeakMap<Model, Promise<number>>();

const NO_RESULTS = html`<!doctype html>
  <html lang="en">
    <meta name="viewport" content="width=device-width, initial-scale=1" />
    <title>Live board</title>
    <p>There are no results yet.</p>
  </html>`.source;

function once<T>(
  made: WeakMap<Model, Promise<T>>,
  model: Model,
  make: () => Promise<T>,
): Promise<T> {
  const promise = made.get(model) ?? make();
  made.set(model, promise);
  promise.catch(() => made.delete(model));
  return promise;
}

async function labelledBoard(
  league: League,
  model: Model,
  options: { k?: number; signal?: AbortSignal },
): Promise<Board> {
  const { threads, backend } = league.setup.options;
  const board = await model.board({ ...options, threads, backend });
  for (const row of board.rows) {
    const label = league.labelOf(row.id);
    if (label) row.label = label;
  }
  return board;
}

/** Nothing before the first refit. */
export async function boardOf(
  league: League,
  k?: number,
  signal?: () => AbortSignal,
): Promise<Board | undefined> {
  const { model } = league.live;
  if (!model) return undefined;
  if (k !== undefined) return labelledBoard(league, model, { k, signal: signal?.() });
  return once(BOARDS, model, () => labelledBoard(league, model, {}));
}

export async function reportOf(league: League): Promise<string> {
  const board = await boardOf(league);
  if (!board) return NO_RESULTS;
  const { threads, backend } = league.setup.options;
  return once(REPORTS, board.model, () =>
    renderReport(board, { title: 'Live board', threads, backend }),
  );
}

/** The threshold of a tie, which `model.chances` would hold the event loop to learn. */
export async function thresholdOf(model: Model | undefined): Promise<number> {
  if (!model) return 0;
  const steps = tieThreshold(fittedOf(model, 'model'));
  return once(THRESHOLDS, model, () => Task.run({}, (task) => paced(steps, task)));
}
