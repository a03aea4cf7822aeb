/* Scores over time, as the history command and the report show them. */
import type { HistoryPoint, Inference, Model } from '../index.js';
import { fittedOf } from '../model/model.js';
import { timeSample } from '../effects/period.js';
import type { Digest, Histories } from '../report/digest.js';
import { shiftTo } from './anchor.js';
import { labelled } from './output.js';

/** With these, the chart adds at most a few megabytes to the page. */
const MOST_ITEMS = 1000;
const MOST_POINTS = 160;
/** A time this many spans of the rest away from them would squash the chart. */
const STRAY_SPANS = 5;

export async function historyOf(
  model: Model,
  id: string,
  shift: number,
  options: Inference,
): Promise<HistoryPoint[]> {
  return (await model.history(id, options)).map((point) => ({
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

/** Of the items on the board, best first, and then of those left off. Nothing without drift. */
export async function chartedHistories(
  model: Model,
  { leaderboard, anchor }: Digest,
  options: Inference,
): Promise<Histories | undefined> {
  const { data } = fittedOf(model, 'model');
  const sample = timeSample(data);
  if (!model.drift || !sample) return undefined;
  const reach = STRAY_SPANS * (sample.high - sample.low) || Infinity;
  const isStray = ({ time }: HistoryPoint): boolean =>
    Number(time) < sample.low - reach || Number(time) > sample.high + reach;
  const ids = [...new Set([...leaderboard.map((item) => item.id), ...model.ids])].filter(
    (id) => data.survey.component[data.indexOf.get(id) as number] >= 0,
  );
  const shift = shiftTo(anchor, model);
  const items: Histories['items'] = [];
  let isThinned = false;
  for (const id of ids.slice(0, MOST_ITEMS)) {
    const all = await historyOf(model, id, shift, options);
    const usual = all.filter((point) => !isStray(point));
    const points = thinned(usual.length > 0 ? usual : all);
    isThinned ||= points.length < all.length;
    items.push(labelled({ id, points }, model.dataset.source.labels));
  }
  return { items, omitted: ids.length - items.length, isThinned };
}
