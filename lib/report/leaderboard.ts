/* The board as a table to search and sort, with a switch between its categories. */
import { parseHTML } from 'linkedom';
import type { Board, BoardRow, Inference } from '../index.js';
import { counted } from '../support/errors.js';
import { showRows } from './browser/leaderboard.js';
import { boardColumns } from './columns.js';
import type { Digest } from './digest.js';
import { grid, html, jsonScript, Markup } from './html.js';
import { inert } from './text.js';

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
  const { model, rows, anchor, cautious } = board;
  if (model.categories.length < 2 || model.category !== undefined) return undefined;
  const options = {
    ...inference,
    among: rows.map(({ id }) => id),
    anchor: anchor && { id: anchor.id, score: anchor.score },
    simultaneous: cautious.simultaneous,
  };
  const most = Math.min(MOST.categories, MOST.rows / rows.length);
  const boards: CategoryBoards['boards'] = [];
  for (const name of model.categories.slice(0, most)) {
    using view = model.within(name);
    boards.push({ name, rows: (await view.board(options)).rows });
  }
  return { boards, omitted: model.categories.length - boards.length };
}

/** As browser/leaderboard.ts reads them. Inert text holds no tab. */
function linesOf(digest: Digest, rows: BoardRow[]): string[] {
  const columns = boardColumns(digest);
  return rows.map((row) =>
    [...columns.map(({ cell }) => cell(row)), row.label ? row.id : ''].map(inert).join('\t'),
  );
}

/** Each option names the element that holds its board. */
function categorySwitch(digest: Digest, { boards, omitted }: CategoryBoards): Markup {
  const more = omitted > 0 && ` For the ${counted(omitted, 'other')}, use --in.`;
  return html`<div id="switch">
      <select id="category" aria-label="Category" autocomplete="off">
        <option value="data">All categories</option>
        ${boards.map(({ name }, k) => html`<option value="data-${k}">Category: ${name}</option>`)}
      </select>
      <span class="note">Changes this table only. Each category borrows from the rest.${more}</span>
    </div>
    ${boards.map(({ rows }, k) => jsonScript(`data-${k}`, linesOf(digest, rows)))}`;
}

/** The first page is filled in here, for viewers that run no scripts. */
export function leaderboard(digest: Digest, categories?: CategoryBoards): Markup {
  const head = boardColumns(digest).map(
    ({ kind = '', title }) => html`<th scope="col" class="${kind}"><button>${title}</button></th>`,
  );
  const empty = html`<div id="leaderboard">
    <input id="search" type="search" placeholder="Search items" aria-label="Search items" />
    ${grid(head, [])}
    <nav aria-label="Pages">
      <button id="previous">Previous</button>
      <span id="position" role="status"></span>
      <button id="next">Next</button>
    </nav>
  </div>`;
  const { document } = parseHTML(empty.source);
  const lines = linesOf(digest, digest.leaderboard);
  showRows(document, lines, 0);
  const filled = new Markup(document.documentElement.outerHTML);
  return html`${categories ? categorySwitch(digest, categories) : false}${filled}${jsonScript('data', lines)}`;
}
