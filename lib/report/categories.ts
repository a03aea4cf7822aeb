/* The board in each category, for the page's switch. */
import type { Board, BoardRow, Inference } from '../index.js';

/** They keep the page small, and quick to make. */
const MOST = { categories: 50, rows: 100_000 };

export interface CategoryBoards {
  boards: { name: string; rows: BoardRow[] }[];
  /** How many more categories there are. */
  omitted: number;
}

/** Of the same items, by the same rules. Nothing for a board that is one category's already. */
export async function categoryBoards(
  board: Board,
  inference: Inference,
): Promise<CategoryBoards | undefined> {
  const { model, rows, level, anchor, cautious } = board;
  if (model.categories.length < 2 || model.category !== undefined) return undefined;
  const options = {
    ...inference,
    level,
    among: rows.map(({ id }) => id),
    anchor: anchor && { id: anchor.id, score: anchor.score },
    simultaneous: cautious.simultaneous,
  };
  const boards: CategoryBoards['boards'] = [];
  for (const name of model.categories.slice(
    0,
    Math.min(MOST.categories, MOST.rows / rows.length),
  )) {
    const view = model.within(name);
    const own = await view.board(options).finally(() => view.dispose());
    boards.push({ name, rows: own.rows });
  }
  return { boards, omitted: model.categories.length - boards.length };
}
