/* The chart of scores over time, with its controls and its data. */
import { parseHTML } from 'linkedom';
import type { Board, HistoryPoint, Inference } from '../index.js';
import { counted } from '../support/errors.js';
import { type Chart, leadingCurves, showCurves } from './browser/history.js';
import { type Digest, historyOf, type Named, nameOf } from './digest.js';
import { card, type Content, html, jsonScript, Markup } from './html.js';
import { evenly } from './plots.js';
import { scaleFor } from './scale.js';
import { inert, percent, whole } from './text.js';

export interface Histories {
  /** Leaders first. Each has at least one point. */
  items: (Named & { points: HistoryPoint[] })[];
  /** How many more items there are. */
  omitted: number;
}

/** With these, the chart adds at most a few megabytes to the page. */
const MOST_ITEMS = 1000;
const MOST_POINTS = 160;
/** A time this many spans of the rest away from them would squash the chart. */
const STRAY_SPANS = 5;
/** The share of times at each end that is left out of that span. */
const TRIMMED = 0.05;
/** For viewers that run no scripts; the others draw at the card's own width. */
const STATIC_WIDTH = 1000;

const CONTROLS = html`<div id="over-time">
  <div class="controls">
    <input id="pick" list="names" placeholder="Add an item" aria-label="Add an item" />
    <datalist id="names"></datalist>
    <select id="span" aria-label="Time shown">
      <option value="1">All the time</option>
      <option value="0.5">The last half</option>
      <option value="0.2">The last fifth</option>
    </select>
    <span id="unmatched" role="status"></span>
  </div>
  <div id="legend"></div>
  <div id="chart" role="img" aria-label="Scores over time"></div>
</div>`;

/** Of the items on the board, best first, and then of those left off. Nothing without drift. */
export async function historiesOf(
  board: Board,
  options: Inference,
): Promise<Histories | undefined> {
  const { model, rows, anchor } = board;
  if (!model.drift) return undefined;
  const ids = new Set([...rows.map((row) => row.id), ...model.eligible({ allItems: true }).ids]);
  const items: Histories['items'] = [];
  for (const id of ids) {
    if (items.length === MOST_ITEMS) break;
    ids.delete(id);
    const points = await historyOf(model, id, options, anchor?.shift);
    if (points.length > 0) items.push({ id, label: model.dataset.source.labels?.get(id), points });
  }
  return { items, omitted: ids.size };
}

function usualAmong(items: Histories['items']): (point: HistoryPoint) => boolean {
  const times = Float64Array.from(items.flatMap((item) => item.points.map(({ time }) => +time)));
  const cut = Math.floor(TRIMMED * times.length);
  const low = times.sort()[cut];
  const high = times[times.length - 1 - cut];
  const reach = STRAY_SPANS * (high - low) || Infinity;
  return ({ time }) => +time >= low - reach && +time <= high + reach;
}

function chartOf(digest: Digest, items: Histories['items']): Chart {
  const scale = scaleFor(digest);
  const isUsual = usualAmong(items);
  const series = items.map(({ points, ...item }): Chart['series'][number] => {
    const isShared = items.filter((other) => nameOf(other) === nameOf(item)).length > 1;
    const shown = evenly(points.some(isUsual) ? points.filter(isUsual) : points, MOST_POINTS);
    return {
      name: inert(isShared ? `${nameOf(item)} (${item.id})` : nameOf(item)),
      points: shown.map(({ time, score, lower, upper }) => {
        return [+time, scale.rounded(score), scale.rounded(lower), scale.rounded(upper)];
      }),
    };
  });
  return { series, isDated: digest.time instanceof Date };
}

/** The leaders are drawn here, for viewers that run no scripts. */
export function historyCard(digest: Digest, { items, omitted }: Histories): Content {
  const chart = chartOf(digest, items);
  const isThinned = chart.series.some(({ points }, k) => points.length < items[k].points.length);
  const sentences = [
    `Each line is an item's ${digest.elo ? 'Elo rating' : 'score'}, judged with hindsight, and its band the ` +
      `${percent(digest.level)} interval. Dashes cross a long absence.`,
    omitted > 0 &&
      `To keep the page small, it holds the first ${counted(items.length, 'item')}, and not the other ${whole(omitted)}.`,
    isThinned && 'Some periods are not drawn, to keep the chart small and its axis legible.',
    (omitted > 0 || isThinned) && '"care-rank history" gives any item in full.',
  ];
  const { document } = parseHTML(CONTROLS.source);
  showCurves(document, chart, leadingCurves(chart), STATIC_WIDTH, 1);
  const body = [new Markup(document.documentElement.outerHTML), jsonScript('histories', chart)];
  return card('history', 'Scores over time', sentences.filter(Boolean).join(' '), body);
}
