import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import type { BoardRow, CalibrationBin, CrossValidationPoint } from '../index.js';
import { counted } from '../support/errors.js';
import { type Digest, type Named, nameOf } from './digest.js';
import { Markup } from './html.js';
import { scaleFor } from './scale.js';
import { fixed, inert, rankRange, shorten, significant, whole } from './text.js';

/** Plots scale with their card. This width keeps their text legible from a phone to a desktop. */
const WIDTH = 420;
/** A generous mean width of one character of a plot's text. */
const CHARACTER_WIDTH = 7;

/** The style sheet gives these a value for light and for dark. */
const COLOURS = {
  main: 'var(--accent)',
  stronger: 'var(--stronger)',
  weaker: 'var(--weaker)',
  quiet: 'var(--quiet)',
  paper: 'var(--card)',
} as const;

const plotLabel = (item: Named): string => shorten(inert(nameOf(item)), 20);

/** One SVG element, with `description` for readers who cannot see it. */
function draw(description: string, options: Plot.PlotOptions): Markup {
  const { document } = parseHTML('<html></html>');
  const frame = { document, width: WIDTH, className: 'plot', marginBottom: 40 };
  const plot = Plot.plot({ ...frame, ...options, ariaLabel: description });
  plot.querySelector('style')?.remove();
  plot.setAttribute('role', 'img');
  return new Markup(plot.outerHTML);
}

function axis(label: string, options: Plot.ScaleOptions = {}): Plot.ScaleOptions {
  return { label, labelAnchor: 'center', labelArrow: 'none', grid: true, ticks: 5, ...options };
}

/** At most `most` of the values, evenly spaced from the first to the last. */
export function evenly<T>(values: T[], most: number): T[] {
  if (values.length <= most) return values;
  const step = (values.length - 1) / (most - 1);
  return Array.from({ length: most }, (_, k) => values[Math.round(k * step)]);
}

export const LEADERS = 20;
const FIELD_SAMPLES = 150;

const CAUTIOUS = { stroke: COLOURS.quiet, title: intervalTitle };
const BAND = { stroke: COLOURS.quiet, opacity: 0.35 };
const LIKELY = { stroke: COLOURS.main, strokeOpacity: 0.45, title: intervalTitle };

function rankAxis(label: string, worst: number): Plot.ScaleOptions {
  const domain = [1, Math.max(2, worst)];
  return axis(label, { domain, ticks: Math.min(4, domain[1] - 1), tickFormat: whole, inset: 6 });
}

function intervalTitle(item: BoardRow): string {
  const likely = rankRange(item.likelyLower, item.likelyUpper);
  const cautious = rankRange(item.rankLower, item.rankUpper);
  return `${inert(nameOf(item))}: rank ${whole(item.rank)}, likely ${likely}, cautiously ${cautious}`;
}

/** The leaders by name, each with its rank and the ranks that it could have. */
export function leadersPlot({ leaderboard }: Digest): Markup {
  const leaders = leaderboard.slice(0, LEADERS);
  const names = leaders.map(plotLabel);
  // Rows go by position, since two items may share a label.
  const y = [...leaders.keys()];
  const thick = { ...LIKELY, strokeWidth: 7, strokeLinecap: 'round' };
  return draw('Rank intervals of the leading items', {
    height: 50 + 15 * Math.max(3, leaders.length),
    marginTop: 4,
    marginLeft: 12 + CHARACTER_WIDTH * Math.max(...names.map((name) => name.length)),
    marginRight: 24,
    x: rankAxis('Rank', Math.max(...leaders.flatMap((item) => [item.rankUpper, item.likelyUpper]))),
    y: { type: 'point', label: null, tickSize: 0, tickFormat: (i: number) => names[i] },
    marks: [
      Plot.ruleY(leaders, { ...CAUTIOUS, y, x1: 'rankLower', x2: 'rankUpper' }),
      Plot.ruleY(leaders, { ...thick, y, x1: 'likelyLower', x2: 'likelyUpper' }),
      Plot.dot(leaders, { y, x: 'rank', r: 3.5, fill: COLOURS.main, title: intervalTitle }),
    ],
  });
}

/** The intervals of the whole list, at evenly spaced places in it. */
export function fieldPlot({ leaderboard }: Digest): Markup {
  const items = evenly(leaderboard, FIELD_SAMPLES);
  const bar = { x: 'rank', strokeWidth: Math.min(7, 250 / items.length) };
  return draw('Rank intervals across all items', {
    height: 280,
    marginLeft: 40 + CHARACTER_WIDTH * whole(leaderboard.length).length,
    marginRight: 30,
    x: rankAxis('Rank', leaderboard.length),
    y: { ...rankAxis('Rank interval', leaderboard.length), reverse: true },
    marks: [
      Plot.ruleX(items, { ...CAUTIOUS, ...BAND, ...bar, y1: 'rankLower', y2: 'rankUpper' }),
      Plot.ruleX(items, { ...LIKELY, ...bar, y1: 'likelyLower', y2: 'likelyUpper' }),
      Plot.dot(items, { x: 'rank', y: 'rank', r: 1.8, fill: COLOURS.main }),
    ],
  });
}

/** Held-out loss along the penalty that was tuned; nothing if no two points can be drawn. */
export function crossValidationPlot(digest: Digest): Markup | false {
  const tuned =
    new Set(digest.crossValidation.map(({ lambda }) => lambda)).size > 1 ? 'lambda' : 'tau';
  const symbol = tuned === 'lambda' ? 'λ' : 'τ';
  const onLogScale = (penalty: number): boolean => penalty > 0 && penalty < Infinity;
  const points = digest.crossValidation.filter(
    (point) => onLogScale(point[tuned]) && Number.isFinite(point.heldOutLoss),
  );
  if (points.length < 2) return false;
  const chosen = [digest[tuned]].filter(onLogScale);
  const curve = { x: tuned, y: 'heldOutLoss' };
  const named = (penalty: number): string => `${symbol} = ${significant(penalty)}`;
  const title = (point: CrossValidationPoint): string =>
    `${named(point[tuned])}: loss ${fixed(point.heldOutLoss, 5)}, ${whole(point.supportSize)} intrinsic scores`;
  return draw(`Held-out log loss against ${symbol}`, {
    height: 280,
    marginLeft: 72,
    marginRight: 36,
    x: axis(`Penalty ${symbol} (log scale)`, { type: 'log', inset: 8, tickFormat: '~r' }),
    y: axis('Held-out log loss', { inset: 8 }),
    marks: [
      Plot.ruleX(chosen, { stroke: COLOURS.weaker, strokeDasharray: '4 3' }),
      Plot.textX(chosen, { text: named, frameAnchor: 'top', dy: -15, fill: COLOURS.weaker }),
      Plot.line(points, { ...curve, stroke: COLOURS.main }),
      Plot.dot(points, { ...curve, r: 3, fill: COLOURS.main, title }),
    ],
  });
}

const FRAME = { height: 320, marginTop: 10, marginRight: 14, marginLeft: 56 };
const MOST_LABELS = 10;
/** These are shares of an axis. Dots within one cell cannot be told apart. */
const CELL = 0.01;
const LINE = 0.055;
const CHARACTER = CHARACTER_WIDTH / (WIDTH - FRAME.marginLeft - FRAME.marginRight);

interface Point {
  name: string;
  x: number;
  y: number;
  colour: string;
}

/** One point to a cell, so that the drawing does not grow with the number of items. */
function thin(points: Point[], cell: number): Point[] {
  const keyOf = ({ x, y }: Point): string => `${Math.round(x / cell)} ${Math.round(y / cell)}`;
  return [...new Map(points.map((point) => [keyOf(point), point])).values()];
}

/** Names the first points whose names fit, away from the diagonal where there is room. */
function labelMarks(points: Point[], least: number, span: number): Plot.Markish[] {
  const taken: { left: number; right: number; y: number }[] = [];
  return points.flatMap((point) => {
    const { x, y, name } = point;
    const width = span * CHARACTER * (name.length + 2);
    const isBefore = y > x ? x - width > least : x + width > least + span;
    const [left, right] = isBefore ? [x - width, x] : [x, x + width];
    const isClear = taken.every(
      (other) => other.right < left || right < other.left || Math.abs(other.y - y) > span * LINE,
    );
    if (!isClear || taken.length === MOST_LABELS) return [];
    taken.push({ left, right, y });
    const place = { x: 'x', y: 'y', fill: 'colour', stroke: COLOURS.paper };
    const side = isBefore
      ? { textAnchor: 'end' as const, dx: -7 }
      : { textAnchor: 'start' as const, dx: 7 };
    return [
      Plot.dot([point], { ...place, r: 4 }),
      Plot.text([point], { ...place, ...side, text: 'name' }),
    ];
  });
}

/** Fitted score against the score from covariates alone, with the clearest exceptions named. */
export function scatterPlot(digest: Digest): Markup {
  const scale = scaleFor(digest);
  const points = new Map<string, Point>();
  let [least, most] = [Infinity, -Infinity];
  for (const item of digest.leaderboard) {
    const [x, y] = [scale.of(item.score - item.intrinsic), scale.of(item.score)];
    points.set(item.id, { name: plotLabel(item), x, y, colour: COLOURS.quiet });
    least = Math.min(least, x, y);
    most = Math.max(most, x, y);
  }
  const exceptions = digest.standouts.flatMap(({ id, debiased }) => {
    const point = points.get(id);
    points.delete(id);
    return point ? [{ ...point, colour: debiased > 0 ? COLOURS.stronger : COLOURS.weaker }] : [];
  });
  const padding = 0.05 * (most - least) || 1;
  const domain = [least - padding, most + padding];
  const span = domain[1] - domain[0];
  const dots = thin([...points.values(), ...exceptions], span * CELL);
  return draw('Fitted score against the score from covariates alone', {
    ...FRAME,
    x: axis(`${scale.name} from covariates alone`, { domain, tickFormat: '~f' }),
    y: axis(`${scale.name} as fitted`, { domain, tickFormat: '~f' }),
    color: { type: 'identity' },
    marks: [
      Plot.line(domain, { x: domain, y: domain, stroke: COLOURS.quiet, strokeWidth: 1 }),
      Plot.dot(dots, { x: 'x', y: 'y', fill: 'colour', fillOpacity: 0.6, r: 2.5, title: 'name' }),
      ...labelMarks(exceptions, domain[0], span),
    ],
  });
}

/** The bars are where 95% of mean results would fall if the forecasts were right. Ties only narrow that. */
export function calibrationPlot(bins: CalibrationBin[]): Markup {
  const [y1, y2] = [-1.96, 1.96].map((errors) =>
    bins.map(({ forecast, count }) => {
      const bound = forecast + errors * Math.sqrt((forecast * (1 - forecast)) / count);
      return Math.max(0, Math.min(1, bound));
    }),
  );
  const diagonal = [0.5, 1];
  const title = ({ count }: CalibrationBin): string => counted(count, 'game');
  return draw("The favourite's mean result against its forecast chance", {
    height: 360,
    marginLeft: 56,
    x: axis("The favourite's chance", { domain: diagonal, tickFormat: '.0%' }),
    y: axis('Its mean result', { tickFormat: '.0%', nice: true }),
    marks: [
      Plot.line(diagonal, { x: diagonal, y: diagonal, stroke: COLOURS.quiet, strokeWidth: 1 }),
      Plot.ruleX(bins, { x: 'forecast', y1, y2, ...BAND, strokeWidth: 7 }),
      Plot.dot(bins, { x: 'forecast', y: 'observed', fill: COLOURS.main, r: 4, title }),
    ],
  });
}
