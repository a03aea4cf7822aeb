import { createHash } from 'node:crypto';
import { SCRIPT } from './browser/script.js';
import { type Digest, hasCovariates, shownCoefficients } from './digest.js';
import { coefficientColumns, type Column } from './columns.js';
import { describeData, describeEngine, describeFit, type Finding, findings } from './findings.js';
import { historyChart, historyNote } from './history.js';
import { html, Markup } from './html.js';
import { leaderboard } from './leaderboard.js';
import { crossValidationPlot, fieldPlot, LEADERS, leadersPlot } from './plots.js';
import { intervalTitles, promises } from './promises.js';
import { scatterPlot } from './scatter.js';
import { STYLE } from './style.js';
import { fixed, percent, pValueText } from './text.js';

/** Nothing may be fetched, and no script but the page's own may run. */
const POLICY =
  "default-src 'none'; style-src 'unsafe-inline'; script-src " +
  `'sha256-${createHash('sha256').update(SCRIPT).digest('base64')}'`;

function card(id: string, title: string, note: string, body: Markup | false): Markup {
  return html`<section id="${id}" class="card">
    <h2>${title}</h2>
    <p class="note">${note}</p>
    ${body}
  </section>`;
}

function table<Row>(columns: Column<Row>[], rows: readonly Row[]): Markup {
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

function overview(digest: Digest): Markup {
  const points = findings(digest).map(point);
  const warnings = digest.warnings.map(
    ({ code, message }) => html`<li><code>${code}</code> ${message}</li>`,
  );
  return html`<ul id="findings" class="card">
      ${points}
    </ul>
    ${
      warnings.length > 0 &&
      html`<section id="warnings" class="card">
        <h2>Warnings</h2>
        <ul>
          ${warnings}
        </ul>
      </section>`
    }`;
}

function standingsCard(digest: Digest): Markup {
  const gaps = digest.elo
    ? 'A lead of 400 points means winning 10 times in 11.'
    : 'A lead of 1 in score means winning 73% of the time.';
  const intrinsic = hasCovariates(digest)
    ? ' Intrinsic is the part that the covariates leave out.'
    : '';
  const body = html`<ul id="promises">
      ${promises(digest).map(point)}
    </ul>
    ${leaderboard(digest)}`;
  return card('standings', 'Leaderboard', gaps + intrinsic, body);
}

function historyCard(digest: Digest): Markup | false {
  const { histories } = digest;
  if (!histories) return false;
  const note = historyNote(digest, histories);
  return card('history', 'Scores over time', note, historyChart(digest, histories));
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
  if (digest.spread !== undefined) return false;
  const plot = crossValidationPlot(digest) ?? false;
  const unplotted = digest.crossValidation.length > 0 ? '' : ' No cross-validation was run.';
  const note = plot ? ' Lower loss means better predictions of unseen results.' : unplotted;
  return card('cross-validation', 'Cross-validation', describeFit(digest) + note, plot);
}

/** The report: one page that needs no network and no other file. */
export function renderReport(digest: Digest): string {
  const plots = [leadersCard(digest), scatterCard(digest), fieldCard(digest)].filter(Boolean);
  const details = [coefficientsCard, goodnessOfFitCard, crossValidationCard];
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta http-equiv="Content-Security-Policy" content="${POLICY}" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>${digest.title}</title>
        ${new Markup(`<style>${STYLE}</style>`)}
      </head>
      <body>
        <header>
          <h1>${digest.title}</h1>
          <p class="note">${describeData(digest)}</p>
        </header>
        <main>
          ${overview(digest)}
          <div class="columns">
            ${standingsCard(digest)}
            <div>${plots.slice(0, 2)}</div>
          </div>
          ${historyCard(digest)}
          <div class="details">${details.map((make) => make(digest))}${plots.slice(2)}</div>
        </main>
        <footer class="note">Made by care-rank on its ${describeEngine(digest.engine)}.</footer>
        ${new Markup(`<script>${SCRIPT}</script>`)}
      </body>
    </html>`.source;
}
