/* The ways in to the report: a result goes in, and a page that needs no other file comes out. */
import { createHash } from 'node:crypto';
import type { Backtest, Board } from '../index.js';
import { BACKTEST_COLUMNS, backtestFindings, contestantsOf, describeSchedule } from './backtest.js';
import { scriptOf } from './browser/script.js';
import { digestOf, type DigestOptions } from './digest.js';
import { describeData } from './findings.js';
import { historiesOf } from './history.js';
import { card, type Content, html, Markup, points, table } from './html.js';
import { categoryBoards } from './leaderboard.js';
import { boardCards, type Page, warningsCard } from './page.js';
import { calibrationPlot } from './plots.js';
import { STYLE } from './style.js';

/** As many as fit across a phone. */
const RIVALS = 8;

/** Nothing may be fetched, and no script but the page's own may run. */
export function framed(title: string, note: string, main: Content, script = ''): string {
  const hash = createHash('sha256').update(script).digest('base64');
  const policy = `default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${hash}'`;
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta http-equiv="Content-Security-Policy" content="${policy}" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>${title}</title>
        ${new Markup(`<style>${STYLE}</style>`)}
      </head>
      <body>
        <header>
          <h1>${title}</h1>
          <p class="note">${note}</p>
        </header>
        <main>${main}</main>
        <footer class="note">Made by care-rank.</footer>
        ${new Markup(script && `<script>${script}</script>`)}
      </body>
    </html>`.source;
}

export function renderPage(page: Page): string {
  const script = scriptOf({ hasChart: page.histories !== undefined });
  return framed(page.title, describeData(page), boardCards(page), script);
}

export async function renderReport(
  board: Board,
  options: DigestOptions & { title?: string } = {},
): Promise<string> {
  const { title = 'Ranking', elo, test, ...given } = options;
  const inference = { ...given, level: board.level };
  const digest = await digestOf(board, { ...inference, elo, test });
  const histories = await historiesOf(board, inference);
  const rivals = board.rows.slice(0, RIVALS);
  const chances = rivals.map((a) => rivals.map((b) => board.model.winProbability(a.id, b.id)));
  const categories = await categoryBoards(board, inference);
  options.onProgress?.({ stage: 'drawing the report', done: 0, total: 0 });
  return renderPage({ ...digest, title, histories, chances, categories });
}

export function renderBacktest(result: Backtest, title: string): string {
  const scores = [table(BACKTEST_COLUMNS, contestantsOf(result)), points(backtestFindings(result))];
  const note =
    'A dot is a group of games. If the chances are right, luck alone keeps 19 dots in 20 within their grey bars.';
  const cards = [
    card('scores', 'How good are the forecasts?', 'No fit saw the games that it forecast.', scores),
    card('calibration', 'Calibration', note, calibrationPlot(result.calibration)),
  ];
  const main = [html`<div class="details">${cards}</div>`, warningsCard(result)];
  return framed(title, describeSchedule(result), main);
}
