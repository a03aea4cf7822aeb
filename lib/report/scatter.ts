import * as Plot from '@observablehq/plot';
import { type Digest, nameOf } from './digest.js';
import { axis, CHARACTER_WIDTH, COLOURS, draw, plotLabel, WIDTH } from './plots.js';
import type { Markup } from './html.js';
import { scaleFor } from './scale.js';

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
    points.set(item.id, { name: plotLabel(nameOf(item)), x, y, colour: COLOURS.quiet });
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
