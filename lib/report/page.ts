import { createHash } from 'node:crypto';
import { counted } from '../support/errors.js';
import { SCRIPT } from './browser/script.js';
import type { CategoryBoards } from './categories.js';
import { type Digest, hasCovariates, type Histories, shownCoefficients } from './digest.js';
import { coefficientColumns, type Column } from './columns.js';
import {
  basis,
  describeData,
  describeEngine,
  describeFit,
  type Finding,
  findings,
  reliabilityFinding,
} from './findings.js';
import { historyChart, historyNote } from './history.js';
import { html, Markup } from './html.js';
import { leaderboard } from './leaderboard.js';
import { crossValidationPlot, fieldPlot, LEADERS, leadersPlot } from './plots.js';
import { intervalTitles, promises } from './promises.js';
import { raterColumns, raterFindings } from './raters.js';
import { rivalsTable } from './rivals.js';
import { scatterPlot } from './scatter.js';
import { STYLE } from './style.js';
import { fixed, joinWords, percent, pValueText } from './text.js';

/** A digest, with what only the page shows. */
export interface Page extends Digest {
  title: string;
  histories?: Histories;
  categories?: CategoryBoards;
  /** Of each of the first rows beating each. */
  chances: number[][];
}

const MOST_RATERS = 200;

/** Nothing may be fetched, and no script but the page's own may run. */
const POLICY =
  "default-src 'none'; style-src 'unsafe-inline'; script-src " +
  `'sha256-${createHash('sha256').update(SCRIPT).digest('base64')}'`;

export function card(id: string, title: string, note: string, body: Markup | false): Markup {
  return html`<section id="${id}" class="card">
    <h2>${title}</h2>
    <p class="note">${note}</p>
    ${body}
  </section>`;
}

export function table<Row>(columns: Column<Row>[], rows: readonly Row[]): Markup {
  const kind = (column: Column<Row>): string => (column.text ? 'label' : 'number');
  const head = columns.map((column) => html`<th class="${kind(column)}">${column.title}</th>`);
  const line = (row: Row): Markup[] =>
    columns.map((column) => html`<td class="${kind(column)}">${column.cell(row)}</td>`);
  return html`<div class="scroll">
    <table>
      <thead>
        <tr>
          ${head}
        </tr>
      </thead>
      <tbody>
        ${rows.map(
          (row) =>
            html`<tr>
              ${line(row)}
            </tr>`,
        )}
      </tbody>
    </table>
  </div>`;
}

function point({ headline, detail }: Finding): Markup {
  return html`<li><strong>${headline}</strong> ${detail}</li>`;
}

export function points(id: string, all: Finding[]): Markup {
  return html`<ul id="${id}" class="points">
    ${all.map(point)}
  </ul>`;
}

function guideCard(digest: Digest): Markup {
  const gaps = digest.elo
    ? 'A lead of 400 points means winning 10 times in 11.'
    : 'A lead of 1 in score means winning 73% of the time.';
  const intrinsic = hasCovariates(digest)
    ? ` Intrinsic is the part not explained by ${joinWords(digest.covariateNames.slice(0, 4), digest.covariateNames.length)}.`
    : '';
  const all = [...promises(digest), ...reliabilityFinding(digest)];
  return card('guide', 'How sure is this?', gaps + intrinsic, points('promises', all));
}

function rivalsCard(page: Page): Markup | false {
  if (page.chances.length < 2) return false;
  const ground = page.contextNames.length > 0 ? ' on equal terms' : '';
  const note = `Out of 100 meetings${ground}, how often the one on the left would beat the one above. A tie counts as half.`;
  return card('rivals', 'Who beats whom', note, rivalsTable(page, page.chances));
}

function historyCard(digest: Page): Markup | false {
  const { histories } = digest;
  if (!histories) return false;
  const note = historyNote(digest, histories);
  return card('history', 'Scores over time', note, historyChart(digest, histories));
}

function ratersCard({ raters }: Digest): Markup | false {
  if (!raters) return false;
  const shown = raters
    .toSorted((a, b) => Math.sign(b.flags.length) - Math.sign(a.flags.length))
    .slice(0, MOST_RATERS);
  const rest = shown.length < raters.length ? ` The command "raters" lists them all.` : '';
  const body = html`${points('rater-findings', raterFindings(raters))}${table(raterColumns(raters), shown)}`;
  return card(
    'raters',
    'Raters',
    `Flagged raters come first, then those with the most votes.${rest}`,
    body,
  );
}

function leadersCard(digest: Digest): Markup {
  const title = `Rank intervals${digest.leaderboard.length > LEADERS ? ` of the top ${LEADERS}` : ''}`;
  const cautious = intervalTitles(digest).cautious.toLowerCase();
  const note = `The dot is the rank, the thick bar the likely rank, and the thin line the ${cautious}.`;
  return card('intervals', title, note, leadersPlot(digest));
}

function fieldCard(digest: Digest): Markup | false {
  if (digest.leaderboard.length <= LEADERS) return false;
  const note = `From first place to last: the likely rank in colour, over the ${intervalTitles(digest).cautious.toLowerCase()} in grey.`;
  return card('field', 'Rank intervals across the list', note, fieldPlot(digest));
}

function scatterCard(digest: Digest): Markup | false {
  if (!hasCovariates(digest)) return false;
  const undeparted = digest.goodnessOfFit ? ' None clearly departs from it.' : '';
  const note =
    digest.standouts.length > 0
      ? 'Items in colour are clearly stronger or weaker than their covariates predict.'
      : `Items on the line score as their covariates predict.${undeparted}`;
  return card('exceptions', 'Covariates and exceptions', note, scatterPlot(digest));
}

function coefficientsCard(digest: Digest): Markup | false {
  const coefficients = shownCoefficients(digest);
  if (coefficients.length === 0) return false;
  const note = 'What one more unit of each adds to the log-odds of winning.';
  return card(
    'coefficients',
    'Coefficients',
    note,
    table(coefficientColumns(digest.level), coefficients),
  );
}

function goodnessOfFitCard(digest: Digest): Markup | false {
  if (!digest.goodnessOfFit) return false;
  const { statistic, criticalValue, pValue, reject } = digest.goodnessOfFit;
  const claim = hasCovariates(digest) ? 'covariates alone set the scores' : 'all items are equal';
  const note =
    `The claim that ${claim} is ${reject ? '' : 'not '}rejected. The statistic is the largest ` +
    "item's departure from it, in standard errors.";
  const figures = [
    ['Statistic', fixed(statistic, 2)],
    [`${percent(digest.level)} critical value`, fixed(criticalValue, 2)],
    ['p-value', pValueText(pValue)],
  ].map(
    ([name, value]) =>
      html`<div>
        <dt>${name}</dt>
        <dd>${value}</dd>
      </div>`,
  );
  return card('goodness-of-fit', 'Goodness of fit', note, html`<dl>${figures}</dl>`);
}

function crossValidationCard(digest: Digest): Markup | false {
  if (!digest.goodnessOfFit) return false;
  const plot = crossValidationPlot(digest) ?? false;
  const unplotted = digest.crossValidation.length > 0 ? '' : ' No cross-validation was run.';
  const note = plot ? ' Lower loss means better predictions of unseen results.' : unplotted;
  const title = digest.prior ? 'The sparse fit behind the test' : 'Cross-validation';
  return card('cross-validation', title, describeFit(digest) + note, plot);
}

export function warningsCard({ warnings }: Pick<Digest, 'warnings'>): Markup | false {
  if (warnings.length === 0) return false;
  const lines = warnings.map(({ code, message }) => html`<li><code>${code}</code> ${message}</li>`);
  return html`<section id="warnings" class="card">
    <h2>Warnings</h2>
    <ul>
      ${lines}
    </ul>
  </section>`;
}

/** Folded away, but its heading owns up to any warnings. */
function analystsNotes(digest: Digest): Markup {
  const { length } = digest.warnings;
  const cards = [scatterCard, coefficientsCard, goodnessOfFitCard, crossValidationCard, fieldCard];
  return html`<details id="notes">
    <summary>Notes for the analyst${length > 0 && `, with ${counted(length, 'warning')}`}</summary>
    <div class="card">${points('findings', [...basis(digest), ...findings(digest)])}</div>
    ${warningsCard(digest)}
    <div class="details">${cards.map((make) => make(digest))}</div>
    <p class="note">Ran on the ${describeEngine(digest.engine)}.</p>
  </details>`;
}

export function framed(title: string, note: string, main: Markup, { script = '' } = {}): string {
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta http-equiv="Content-Security-Policy" content="${POLICY}" />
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

export function renderPage(digest: Page): string {
  const main = html`<div class="columns">
      <div>
        <section id="standings" class="card" aria-label="The board">
          ${leaderboard(digest, digest.categories)}
        </section>
      </div>
      <div>${guideCard(digest)}${rivalsCard(digest)}</div>
    </div>
    <div class="details">${historyCard(digest)}${leadersCard(digest)}${ratersCard(digest)}</div>
    ${analystsNotes(digest)}`;
  return framed(digest.title, describeData(digest), main, { script: SCRIPT });
}
