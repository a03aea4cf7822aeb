import { parseHTML } from 'linkedom';
import type { BoardRow } from '../index.js';
import { counted } from '../support/errors.js';
import type { CategoryBoards } from './categories.js';
import { type Digest, hasCovariates } from './digest.js';
import * as browser from './browser/leaderboard.js';
import { html, jsonScript, Markup } from './html.js';
import { intervalTitles } from './promises.js';
import { onScale, rounded, scaleFor } from './scale.js';
import { inert } from './text.js';

const PAGE_SIZE = 25;

function boardOf(digest: Digest, rows: BoardRow[]): browser.Board {
  const scale = scaleFor(digest);
  const shown = (score: number): number => rounded(scale, onScale(scale, score));
  const bound = (score: number): number | null => (Number.isFinite(score) ? shown(score) : null);
  const column = <T>(pick: (item: BoardRow) => T): T[] => rows.map(pick);
  return {
    decimals: scale.decimals,
    pageSize: PAGE_SIZE,
    columns: {
      rank: column((item) => item.rank),
      id: column((item) => inert(item.id)),
      label: column((item) => inert(item.label ?? '')),
      score: column((item) => shown(item.score)),
      intrinsic: hasCovariates(digest)
        ? column((item) => rounded(scale, scale.unit * item.intrinsic))
        : [],
      comparisons: column((item) => item.comparisons),
      rankLower: column((item) => item.rankLower),
      rankUpper: column((item) => item.rankUpper),
      likelyLower: column((item) => item.likelyLower),
      likelyUpper: column((item) => item.likelyUpper),
      scoreLower: column((item) => bound(item.scoreLower)),
      scoreUpper: column((item) => bound(item.scoreUpper)),
    },
  };
}

/** `order` is the direction of the first click. */
function heading(key: keyof browser.Columns, title: string, order = 'ascending'): Markup {
  const sorted = key === 'rank' && new Markup('aria-sort="ascending"');
  return html`<th scope="col" class="${key}" data-key="${key}" data-order="${order}" ${sorted}>
    <button type="button">${title}</button>
  </th>`;
}

function emptyTable(digest: Digest): Markup {
  const titles = intervalTitles(digest);
  const headings = [
    heading('rank', 'Rank'),
    heading('label', 'Item'),
    heading('likelyLower', titles.likely),
    heading('rankLower', titles.cautious),
    heading('score', scaleFor(digest).name, 'descending'),
    heading('scoreLower', titles.score, 'descending'),
    hasCovariates(digest) && heading('intrinsic', 'Intrinsic', 'descending'),
    heading('comparisons', 'Compared', 'descending'),
  ];
  return html`<div id="leaderboard">
    <input id="search" type="search" placeholder="Search items" aria-label="Search items" />
    <div class="scroll">
      <table>
        <thead>
          <tr>
            ${headings}
          </tr>
        </thead>
        <tbody></tbody>
      </table>
    </div>
    <nav aria-label="Pages">
      <button id="previous" type="button">Previous</button>
      <span id="position" role="status"></span>
      <button id="next" type="button">Next</button>
    </nav>
  </div>`;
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
    ${boards.map(({ rows }, k) => jsonScript(`data-${k}`, boardOf(digest, rows)))}`;
}

/** The table and its data. The first page is filled in here, for viewers that run no scripts. */
export function leaderboard(digest: Digest, categories?: CategoryBoards): Markup {
  const board = boardOf(digest, digest.leaderboard);
  const { document } = parseHTML(emptyTable(digest).source);
  browser.showRows(document, board, [...digest.leaderboard.keys()], 0);
  return html`${categories ? categorySwitch(digest, categories) : false}${new Markup(browser.find(document, '#leaderboard').outerHTML)}${jsonScript('data', board)}`;
}
