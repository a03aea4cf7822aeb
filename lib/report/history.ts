/* The chart of scores over time, with its controls and its data. */
import { parseHTML } from 'linkedom';
import type { HistoryPoint } from '../index.js';
import { counted } from '../support/errors.js';
import { type Chart, leadingCurves, showCurves } from './browser/history.js';
import { find } from './browser/leaderboard.js';
import { type Digest, type Histories, nameOf } from './digest.js';
import { html, jsonScript, Markup } from './html.js';
import { onScale, rounded, scaleFor } from './scale.js';
import { inert, percent, whole } from './text.js';

const LEADERS = 3;
/** As many as the style sheet has. */
const COLOURS = 6;
/** For viewers that run no scripts; the others draw at the card's own width. */
const STATIC_WIDTH = 1000;

function chartOf(digest: Digest, { items }: Histories): Chart {
  const scale = scaleFor(digest);
  const uses = new Map<string, number>();
  for (const item of items) uses.set(nameOf(item), (uses.get(nameOf(item)) ?? 0) + 1);
  const column = (points: HistoryPoint[], key: 'score' | 'lower' | 'upper'): number[] =>
    points.map((point) => rounded(scale, onScale(scale, point[key])));
  return {
    series: items.map(({ points, ...item }) => ({
      name: inert(uses.get(nameOf(item)) === 1 ? nameOf(item) : `${nameOf(item)} (${item.id})`),
      time: points.map((point) => Number(point.time)),
      score: column(points, 'score'),
      lower: column(points, 'lower'),
      upper: column(points, 'upper'),
    })),
    isDated: digest.time instanceof Date,
    leaders: LEADERS,
    colours: COLOURS,
  };
}

export function historyNote(digest: Digest, { items, omitted, isThinned }: Histories): string {
  const sentences = [
    `Each line is an item's ${digest.elo ? 'Elo rating' : 'score'}, judged with hindsight, and its band the ` +
      `${percent(digest.level)} interval. Dashes cross a long absence.`,
    omitted > 0 &&
      `To keep the page small, it holds the first ${counted(items.length, 'item')}, and not the other ${whole(omitted)}.`,
    isThinned && 'Some periods are not drawn, to keep the chart small and its axis legible.',
    (omitted > 0 || isThinned) && '"care-rank history" gives any item in full.',
  ];
  return sentences.filter(Boolean).join(' ');
}

/** The leaders are drawn here, for viewers that run no scripts. */
export function historyChart(digest: Digest, histories: Histories): Markup {
  const chart = chartOf(digest, histories);
  const empty = html`<div id="over-time">
    <div class="controls">
      <input
        id="pick"
        list="names"
        placeholder="Add an item"
        aria-label="Add an item"
        autocomplete="off"
      />
      <datalist id="names"></datalist>
      <select id="span" aria-label="Time shown">
        <option value="1">All the time</option>
        <option value="0.5">The last half</option>
        <option value="0.2">The last fifth</option>
      </select>
      <span id="unmatched" role="status"></span>
    </div>
    <div id="legend"></div>
    <svg id="chart" role="img" aria-label="Scores over time"></svg>
  </div>`;
  const { document } = parseHTML(empty.source);
  showCurves(document, chart, leadingCurves(chart), { width: STATIC_WIDTH, share: 1 });
  return html`${new Markup(find(document, '#over-time').outerHTML)}${jsonScript('histories', chart)}`;
}
