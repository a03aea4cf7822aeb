/* The scores over time that the report charts. */
import type { Board, HistoryPoint, Inference } from '../index.js';
import type { Histories } from './digest.js';

/** With these, the chart adds at most a few megabytes to the page. */
const MOST_ITEMS = 1000;
const MOST_POINTS = 160;
/** A time this many spans of the rest away from them would squash the chart. */
const STRAY_SPANS = 5;
/** The share of times at each end that is left out of that span. */
const TRIMMED = 0.05;

export function shifted(points: HistoryPoint[], shift = 0): HistoryPoint[] {
  return points.map((point) => ({
    ...point,
    score: point.score + shift,
    lower: point.lower + shift,
    upper: point.upper + shift,
  }));
}

/** Evenly spaced, from the first to the last. */
function thinned(points: HistoryPoint[]): HistoryPoint[] {
  if (points.length <= MOST_POINTS) return points;
  const step = (points.length - 1) / (MOST_POINTS - 1);
  return Array.from({ length: MOST_POINTS }, (_, k) => points[Math.round(k * step)]);
}

function usualAmong(items: Histories['items']): (point: HistoryPoint) => boolean {
  const times = Float64Array.from(items.flatMap((item) => item.points.map(({ time }) => +time)));
  const cut = Math.floor(TRIMMED * times.length);
  const low = times.sort()[cut];
  const high = times[times.length - 1 - cut];
  const reach = STRAY_SPANS * (high - low) || Infinity;
  return ({ time }) => +time >= low - reach && +time <= high + reach;
}

/** Of the items on the board, best first, and then of those left off. Nothing without drift. */
export async function chartedHistories(
  { model, rows, anchor }: Board,
  options: Inference,
): Promise<Histories | undefined> {
  if (!model.drift) return undefined;
  const { labels } = model.dataset.source;
  const ids = new Set([...rows.map((row) => row.id), ...model.eligible({ allItems: true }).ids]);
  const items: Histories['items'] = [];
  let omitted = ids.size;
  for (const id of ids) {
    if (items.length === MOST_ITEMS) break;
    omitted--;
    const points = shifted(await model.history(id, options), anchor?.shift);
    if (points.length > 0) items.push({ id, label: labels?.get(id), points });
  }
  const isUsual = usualAmong(items);
  let isThinned = false;
  for (const item of items) {
    const all = item.points;
    item.points = thinned(all.some(isUsual) ? all.filter(isUsual) : all);
    isThinned ||= item.points.length < all.length;
  }
  return { items, omitted, isThinned };
}
