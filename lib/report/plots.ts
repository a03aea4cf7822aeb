import * as Plot from '@observablehq/plot';
import type { BoardRow, CrossValidationPoint } from '../index.js';
import { type Digest, nameOf } from './digest.js';
import { axis, CHARACTER_WIDTH, COLOURS, draw, plotLabel } from './canvas.js';
import type { Markup } from './html.js';
import { fixed, inert, rankRange, significant, whole } from './text.js';

export const LEADERS = 20;
const FIELD_SAMPLES = 150;

function rankAxis(label: string, worst: number): Plot.ScaleOptions {
  const power = 10 ** Math.max(0, Math.floor(Math.log10(worst / 5)));
  const step = power * ([1, 2, 5].find((factor) => worst <= 6 * factor * power) ?? 10);
  const multiples = Array.from({ length: Math.floor(worst / step) }, (_, i) => (i + 1) * step);
  const ticks = [...new Set([1, ...multiples])];
  return axis(label, { domain: [1, Math.max(2, worst)], ticks, tickFormat: whole, inset: 6 });
}

function intervalTitle(item: BoardRow): string {
  const likely = rankRange(item.likelyLower, item.likelyUpper);
  const cautious = rankRange(item.rankLower, item.rankUpper);
  return `${inert(nameOf(item))}: rank ${whole(item.rank)}, likely ${likely}, cautiously ${cautious}`;
}

/** The leaders by name, each with its rank and the ranks that it could have. */
export function leadersPlot({ leaderboard }: Digest): Markup {
  const leaders = leaderboard.slice(0, LEADERS);
  const names = leaders.map((item) => plotLabel(nameOf(item)));
  // Rows go by position, since two items may share a label.
  const row = { y: [...leaders.keys()], title: intervalTitle };
  return draw('Rank intervals of the leading items', {
    height: 50 + 15 * Math.max(3, leaders.length),
    marginTop: 4,
    marginLeft: 12 + CHARACTER_WIDTH * Math.max(...names.map((name) => name.length)),
    marginRight: 24,
    x: rankAxis('Rank', Math.max(...leaders.flatMap((item) => [item.rankUpper, item.likelyUpper]))),
    y: { type: 'point', label: null, tickSize: 0, tickFormat: (i: number) => names[i] },
    marks: [
      Plot.ruleY(leaders, { ...row, x1: 'rankLower', x2: 'rankUpper', stroke: COLOURS.quiet }),
      Plot.ruleY(leaders, {
        ...row,
        x1: 'likelyLower',
        x2: 'likelyUpper',
        stroke: COLOURS.main,
        strokeOpacity: 0.4,
        strokeWidth: 7,
        strokeLinecap: 'round',
      }),
      Plot.dot(leaders, { ...row, x: 'rank', r: 3.5, fill: COLOURS.main }),
    ],
  });
}

/** The intervals of the whole list, at evenly spaced places in it. */
export function fieldPlot({ leaderboard }: Digest): Markup {
  const count = Math.min(FIELD_SAMPLES, leaderboard.length);
  const step = (leaderboard.length - 1) / (count - 1);
  const items = Array.from({ length: count }, (_, i) => leaderboard[Math.round(i * step)]);
  const bar = { x: 'rank', strokeWidth: Math.min(7, 250 / count), title: intervalTitle };
  return draw('Rank intervals across all items', {
    height: 280,
    marginLeft: 40 + CHARACTER_WIDTH * whole(leaderboard.length).length,
    marginRight: 30,
    x: rankAxis('Rank', leaderboard.length),
    y: { ...rankAxis('Rank interval', leaderboard.length), reverse: true },
    marks: [
      Plot.ruleX(items, {
        ...bar,
        y1: 'rankLower',
        y2: 'rankUpper',
        stroke: COLOURS.quiet,
        strokeOpacity: 0.35,
      }),
      Plot.ruleX(items, {
        ...bar,
        y1: 'likelyLower',
        y2: 'likelyUpper',
        stroke: COLOURS.main,
        strokeOpacity: 0.5,
      }),
      Plot.dot(items, { x: 'rank', y: 'rank', r: 1.8, fill: COLOURS.main }),
    ],
  });
}

/** Held-out loss along the penalty that was tuned; nothing if no two points can be drawn. */
export function crossValidationPlot(digest: Digest): Markup | undefined {
  const tuned =
    new Set(digest.crossValidation.map(({ lambda }) => lambda)).size > 1 ? 'lambda' : 'tau';
  const symbol = tuned === 'lambda' ? 'λ' : 'τ';
  const onLogScale = (penalty: number): boolean => penalty > 0 && penalty < Infinity;
  const points = digest.crossValidation.filter(
    (point) => onLogScale(point[tuned]) && Number.isFinite(point.heldOutLoss),
  );
  if (points.length < 2) return undefined;
  const chosen = [digest[tuned]].filter(onLogScale);
  const curve = { x: tuned, y: 'heldOutLoss' };
  const title = (point: CrossValidationPoint): string =>
    `${symbol} = ${significant(point[tuned])}: loss ${fixed(point.heldOutLoss, 5)}, ` +
    `${whole(point.supportSize)} intrinsic scores`;
  return draw(`Held-out log loss against ${symbol}`, {
    height: 280,
    marginLeft: 72,
    marginRight: 36,
    x: axis(`Penalty ${symbol} (log scale)`, {
      type: 'log',
      grid: false,
      inset: 8,
      ticks: 4,
      tickFormat: '~r',
    }),
    y: axis('Held-out log loss', { inset: 8 }),
    marks: [
      Plot.ruleX(chosen, { stroke: COLOURS.weaker, strokeDasharray: '4 3' }),
      Plot.textX(chosen, {
        text: (penalty: number) => `${symbol} = ${significant(penalty)}`,
        frameAnchor: 'top',
        dy: -15,
        fill: COLOURS.weaker,
      }),
      Plot.line(points, { ...curve, stroke: COLOURS.main }),
      Plot.dot(points, { ...curve, r: 3, fill: COLOURS.main, title }),
    ],
  });
}
