import * as Plot from '@observablehq/plot';
import { type Digest, nameOf } from './digest.js';
import { axis, CHARACTER_WIDTH, COLOURS, draw, extent, plotLabel, WIDTH } from './canvas.js';
import type { Markup } from './html.js';
import { onScale, scaleFor } from './scale.js';
import { inert } from './text.js';

const FRAME = { height: 320, marginTop: 10, marginRight: 14, marginBottom: 40, marginLeft: 56 };
const INNER_WIDTH = WIDTH - FRAME.marginLeft - FRAME.marginRight;
const INNER_HEIGHT = FRAME.height - FRAME.marginTop - FRAME.marginBottom;
const MOST_LABELS = 10;
const LINE_HEIGHT = 14;
const LABEL_GAP = 7;
/** Dots closer than this many pixels cannot be told apart. */
const CELL = 3;

interface Point {
  name: string;
  predicted: number;
  fitted: number;
  colour: string;
}

/** Where a point falls, in pixels from the frame's lower left corner. */
type Locate = (point: Point) => { x: number; y: number };

interface Label extends Point {
  side: 'start' | 'end';
  left: number;
  right: number;
  y: number;
}

/** One point to a cell, so that the drawing does not grow with the number of items. */
function thin(points: Point[], locate: Locate): Point[] {
  const cells = new Map<number, Point>();
  for (const point of points) {
    const { x, y } = locate(point);
    const cell = Math.round(x / CELL) * WIDTH + Math.round(y / CELL);
    if (!cells.has(cell)) cells.set(cell, point);
  }
  return [...cells.values()];
}

/** Labels the first points whose names fit, away from the diagonal where there is room. */
function placeLabels(points: Point[], locate: Locate): Label[] {
  const labels: Label[] = [];
  const fits = ({ left, right, y }: Label): boolean =>
    left >= 0 &&
    right <= INNER_WIDTH + FRAME.marginRight &&
    labels.every(
      (other) => other.right < left || right < other.left || Math.abs(other.y - y) >= LINE_HEIGHT,
    );
  for (const point of points) {
    if (labels.length === MOST_LABELS) break;
    const { x, y } = locate(point);
    const width = LABEL_GAP + CHARACTER_WIDTH * plotLabel(point.name).length;
    const before: Label = { ...point, side: 'end', left: x - width, right: x + LABEL_GAP, y };
    const after: Label = { ...point, side: 'start', left: x - LABEL_GAP, right: x + width, y };
    const label = (point.fitted > point.predicted ? [before, after] : [after, before]).find(fits);
    if (label) labels.push(label);
  }
  return labels;
}

function pointsOf(digest: Digest): { ordinary: Point[]; exceptions: Point[] } {
  const scale = scaleFor(digest);
  const points = new Map<string, Point>();
  for (const item of digest.leaderboard) {
    points.set(item.id, {
      name: nameOf(item),
      predicted: onScale(scale, item.score - item.intrinsic),
      fitted: onScale(scale, item.score),
      colour: COLOURS.quiet,
    });
  }
  const exceptions = digest.standouts.flatMap(({ id, debiased }) => {
    const point = points.get(id);
    points.delete(id);
    return point ? [{ ...point, colour: debiased > 0 ? COLOURS.stronger : COLOURS.weaker }] : [];
  });
  return { ordinary: [...points.values()], exceptions };
}

/** Fitted score against the score from covariates alone, with the clearest exceptions named. */
export function scatterPlot(digest: Digest): Markup {
  const { ordinary, exceptions } = pointsOf(digest);
  const [least, most] = extent(
    ordinary.concat(exceptions).flatMap((point) => [point.predicted, point.fitted]),
  );
  const padding = 0.05 * (most - least) || 1;
  const domain = [least - padding, most + padding];
  const share = (score: number): number => (score - domain[0]) / (domain[1] - domain[0]);
  const locate: Locate = (point) => ({
    x: INNER_WIDTH * share(point.predicted),
    y: INNER_HEIGHT * share(point.fitted),
  });
  const labels = placeLabels(exceptions, locate);
  const position = { x: 'predicted', y: 'fitted', fill: 'colour' };
  const dots = { ...position, r: 2.5, title: (point: Point) => inert(point.name) };
  const { name } = scaleFor(digest);
  return draw('Fitted score against the score from covariates alone', {
    ...FRAME,
    x: axis(`${name} from covariates alone`, { domain, tickFormat: '~f' }),
    y: axis(`${name} as fitted`, { domain, tickFormat: '~f' }),
    color: { type: 'identity' },
    marks: [
      Plot.line(domain, { x: domain, y: domain, stroke: COLOURS.quiet, strokeWidth: 1 }),
      Plot.dot(thin(ordinary, locate), { ...dots, fillOpacity: 0.55 }),
      Plot.dot(thin(exceptions, locate), { ...dots, fillOpacity: 0.6 }),
      Plot.dot(labels, { ...dots, r: 4, stroke: COLOURS.paper, strokeWidth: 1 }),
      ...(['start', 'end'] as const).map((side) =>
        Plot.text(
          labels.filter((label) => label.side === side),
          {
            ...position,
            text: (label: Label) => plotLabel(label.name),
            textAnchor: side,
            dx: side === 'start' ? LABEL_GAP : -LABEL_GAP,
            stroke: COLOURS.paper,
          },
        ),
      ),
    ],
  });
}
