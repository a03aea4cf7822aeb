/* One call from a data set to its board. */
import type { Dataset } from '../data/dataset.js';
import { toTime } from '../data/times/times.js';
import { checkQuestion } from '../inference/options.js';
import { BEST_OPTIONS, fitBest, type BestOptions } from '../model/best.js';
import type { Board } from '../model/model.js';
import { checkKeys } from '../support/options.js';
import {
  BOARD_OPTIONS,
  checkBoard,
  type BoardOptions,
  type BoardRow,
  type CautiousRow,
} from './board.js';

/** A named method would ask for another estimate than the one that `rank` makes. */
export type BestBoardOptions = BestOptions & Omit<BoardOptions, 'method'>;

const KNOWN = [...new Set([...BEST_OPTIONS, ...BOARD_OPTIONS])].filter((name) => name !== 'method');

function only(options: object, names: readonly string[]): object {
  return Object.fromEntries(Object.entries(options).filter(([name]) => names.includes(name)));
}

/** Ranks the items, under the prior that the results call for. */
export function rank(
  dataset: Dataset,
  options?: BestBoardOptions & { likely?: true },
): Promise<Board<BoardRow>>;
export function rank(dataset: Dataset, options: BestBoardOptions): Promise<Board<CautiousRow>>;
export async function rank(
  dataset: Dataset,
  options: BestBoardOptions = {},
): Promise<Board<CautiousRow>> {
  checkKeys(options, KNOWN, 'rank');
  // A slip in these should not cost a fit.
  const given = checkQuestion(options);
  checkBoard(given);
  for (const name of ['at', 'activeSince'] as const) {
    const kind = dataset?.timeKind;
    if (kind && given[name] !== undefined) toTime(given[name], kind, name);
  }
  const model = await fitBest(dataset, only(given, BEST_OPTIONS));
  let board: Board<CautiousRow> | undefined;
  try {
    board = await model.board(only(given, BOARD_OPTIONS));
    return board;
  } finally {
    // The board of another time has a model of its own.
    if (board?.model !== model) model.dispose();
  }
}
