/* The cards of a board's report, and their order. */
import { counted } from '../support/errors.js';
import { coefficientColumns, intervalTitles } from './columns.js';
import { type Digest, hasCovariates, nameOf, shownCoefficients } from './digest.js';
import * as words from './findings.js';
import { type Histories, historyCard } from './history.js';
import { card, type Content, grid, html, type Markup, points, table } from './html.js';
import { type CategoryBoards, leaderboard } from './leaderboard.js';
import { crossValidationPlot, fieldPlot, LEADERS, leadersPlot, scatterPlot } from './plots.js';
import { flaggedFinding, RATER_TERMS, raterColumns } from './raters.js';
import { chanceText, fixed, joinWords, percent, pValueText, whole } from './text.js';

/** A digest, with what only the page shows. */
export interface Page extends Digest {
  title: string;
  histories?: Histories;
  categories?: CategoryBoards;
  /** Of each of the first rows beating each. */
  chances: number[][];
}

const MOST_RATERS = 200;
/** Of a cell's colour at a certain result. More would hide its text. */
const DEEPEST = 60;

function guideCard(page: Page): Content {
  const { elo, covariateNames: names } = page;
  const gaps = elo
    ? 'A lead of 400 points means winning 10 times in 11.'
    : 'A lead of 1 in score means winning 73% of the time.';
  const intrinsic = ` Intrinsic is the part not explained by ${joinWords(names.slice(0, 4), names.length)}.`;
  const body = points([...words.promises(page), ...words.reliabilityFinding(page)]);
  return card('guide', 'How sure is this?', gaps + (hasCovariates(page) ? intrinsic : ''), body);
}

function rivalCell(chance: number, title: string): Markup {
  const colour = chance > 0.5 ? 'accent' : 'weaker';
  // The root shows up the small edges that leaders have over each other.
  const depth = Math.round(DEEPEST * Math.sqrt(Math.abs(2 * chance - 1)));
  const style = `background: color-mix(in srgb, var(--${colour}) ${depth}%, transparent)`;
  const shown = Math.min(99, Math.max(1, Math.round(100 * chance)));
  return html`<td style="${style}" title="${title}: ${chanceText(chance)}">${shown}</td>`;
}

/** It is a table, so that it can be read aloud and fits a phone. */
function rivalsCard({ chances, leaderboard: rows, contextNames }: Page): Content {
  const names = rows.slice(0, chances.length).map(nameOf);
  const blank = html`<td></td>`;
  const head = names.map((name) => html`<th scope="col"><span>${name}</span></th>`);
  const lines = chances.map((own, i) => [
    html`<th scope="row">${whole(rows[i].rank)}. ${names[i]}</th>`,
    ...own.map((chance, j) =>
      i === j ? blank : rivalCell(chance, `${names[i]} beats ${names[j]}`),
    ),
  ]);
  const ground = contextNames.length > 0 ? ' on equal terms' : '';
  const note = `Out of 100 meetings${ground}, how often the one on the left would beat the one above. A tie counts as half.`;
  return card('rivals', 'Who beats whom', note, names.length > 1 && grid([blank, ...head], lines));
}

function ratersCard({ raters }: Page): Content {
  if (!raters) return false;
  const sorted = raters.toSorted((a, b) => Math.sign(b.flags.length) - Math.sign(a.flags.length));
  const rest = raters.length > MOST_RATERS ? ` The command "raters" lists them all.` : '';
  const note = `Flagged raters come first, then those with the most votes.${rest}`;
  const list = table(raterColumns(raters), sorted.slice(0, MOST_RATERS));
  return card('raters', 'Raters', note, [points([flaggedFinding(raters), RATER_TERMS]), list]);
}

function leadersCard(page: Page): Content {
  const title = `Rank intervals${page.leaderboard.length > LEADERS ? ` of the top ${LEADERS}` : ''}`;
  const cautious = intervalTitles(page).cautious.toLowerCase();
  const note = `The dot is the rank, the thick bar the likely rank, and the thin line the ${cautious}.`;
  return card('intervals', title, note, leadersPlot(page));
}

function fieldCard(page: Page): Content {
  const note = `From first place to last: the likely rank in colour, over the ${intervalTitles(page).cautious.toLowerCase()} in grey.`;
  const plot = page.leaderboard.length > LEADERS && fieldPlot(page);
  return card('field', 'Rank intervals across the list', note, plot);
}

function scatterCard(page: Page): Content {
  const undeparted = page.goodnessOfFit ? ' None clearly departs from it.' : '';
  const note =
    page.standouts.length > 0
      ? 'Items in colour are clearly stronger or weaker than their covariates predict.'
      : `Items on the line score as their covariates predict.${undeparted}`;
  const plot = hasCovariates(page) && scatterPlot(page);
  return card('exceptions', 'Covariates and exceptions', note, plot);
}

function coefficientsCard(page: Page): Content {
  const rows = shownCoefficients(page);
  const note = 'What one more unit of each adds to the log-odds of winning.';
  const body = rows.length > 0 && table(coefficientColumns(page.level), rows);
  return card('coefficients', 'Coefficients', note, body);
}

/** The paper's test, and the fit behind it. */
function testCards(page: Page): Content {
  if (!page.goodnessOfFit) return false;
  const { statistic, criticalValue, pValue, reject } = page.goodnessOfFit;
  const claim = hasCovariates(page) ? 'covariates alone set the scores' : 'all items are equal';
  const verdict =
    `The claim that ${claim} is ${reject ? '' : 'not '}rejected. The statistic is the largest ` +
    "item's departure from it, in standard errors.";
  const figures = points([
    { headline: fixed(statistic, 2), detail: 'Statistic' },
    { headline: fixed(criticalValue, 2), detail: `${percent(page.level)} critical value` },
    { headline: pValueText(pValue), detail: 'p-value' },
  ]);
  const plot = crossValidationPlot(page);
  const unplotted = page.crossValidation.length > 0 ? '' : ' No cross-validation was run.';
  const note = plot ? ' Lower loss means better predictions of unseen results.' : unplotted;
  const title = page.prior ? 'The sparse fit behind the test' : 'Cross-validation';
  return [
    card('goodness-of-fit', 'Goodness of fit', verdict, figures),
    card('cross-validation', title, words.describeFit(page) + note, [plot]),
  ];
}

export function warningsCard({ warnings }: Pick<Digest, 'warnings'>): Content {
  const lines = warnings.map(({ code, message }) => ({ headline: code, detail: message }));
  return card('warnings', 'Warnings', '', warnings.length > 0 && points(lines));
}

/** The analyst's notes are folded away, but their heading owns up to any warnings. */
export function boardCards(page: Page): Markup {
  const { histories, categories, warnings } = page;
  const history = histories ? historyCard(page, histories) : false;
  const notes = [scatterCard, coefficientsCard, testCards, fieldCard].map((make) => make(page));
  const warned = warnings.length > 0 && `, with ${counted(warnings.length, 'warning')}`;
  const findings = points([...words.basis(page), ...words.findings(page)]);
  return html`<div class="columns">
      <section id="standings" class="card" aria-label="The board">
        ${leaderboard(page, categories)}
      </section>
      <div>${guideCard(page)}${rivalsCard(page)}</div>
    </div>
    <div class="details">${history}${leadersCard(page)}${ratersCard(page)}</div>
    <details id="notes">
      <summary>Notes for the analyst${warned}</summary>
      <div id="findings" class="card">${findings}</div>
      ${warningsCard(page)}
      <div class="details">${notes}</div>
      <p class="note">Ran on the ${words.describeEngine(page.engine)}.</p>
    </details>`;
}
