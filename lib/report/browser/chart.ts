/// <reference lib="dom" />

// Draws scores over time. It runs in the page, where a plotting library would outweigh the data.

/** In order of time. Scores are on the scale shown. */
export interface Series {
  name: string;
  time: number[];
  score: number[];
  lower: number[];
  upper: number[];
}

/** A series with the number of its colour in the style sheet. */
export interface Curve {
  series: Series;
  colour: number;
}

/** Takes values from `least` to `most` onto pixels from `start` to `end`. */
export interface Axis {
  least: number;
  most: number;
  start: number;
  end: number;
}

export interface Tick {
  value: number;
  text: string;
}

export interface Frame {
  width: number;
  /** Times are epoch milliseconds if so. */
  isDated: boolean;
  /** The share of the time span to show, up to its end. */
  share: number;
}

export function axisFor(values: number[], start: number, end: number, leastSpan: number): Axis {
  const least = Math.min(...values);
  const most = Math.max(...values);
  const padding = most > least ? 0 : leastSpan / 2;
  return { least: least - padding, most: most + padding, start, end };
}

export function pixelOf({ least, most, start, end }: Axis, value: number): number {
  return Math.round(10 * (start + ((end - start) * (value - least)) / (most - least))) / 10;
}

/** At most about `count` multiples of 1, 2 or 5 times a power of ten. */
export function numberTicks(least: number, most: number, count: number): Tick[] {
  const rough = (most - least) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.ceil(least / step);
  return Array.from({ length: Math.floor(most / step) - first + 1 }, (_, k) => {
    const value = Number(((first + k) * step).toPrecision(12));
    return { value, text: String(value) };
  });
}

/** The starts of years, of months or of days, whichever suits the span. */
export function dateTicks(least: number, most: number, count: number): Tick[] {
  const day = 86_400_000;
  const days = (most - least) / day;
  const year = new Date(least).getUTCFullYear();
  let values: number[];
  let digits: number;
  if (days > 3 * 365) {
    const years = numberTicks(year, new Date(most).getUTCFullYear(), count);
    values = years.filter(({ value }) => value % 1 === 0).map(({ value }) => Date.UTC(value));
    digits = 'yyyy'.length;
  } else if (days > 90) {
    const step = [1, 2, 3, 6].find((months) => 30 * months * count >= days) ?? 12;
    values = Array.from({ length: 48 / step + 1 }, (_, k) => Date.UTC(year, k * step));
    digits = 'yyyy-mm'.length;
  } else {
    const step = day * Math.ceil(days / count);
    values = Array.from({ length: count + 1 }, (_, k) => day * Math.ceil(least / day) + k * step);
    digits = 'yyyy-mm-dd'.length;
  }
  return values
    .filter((value) => value >= least && value <= most)
    .map((value) => ({ value, text: new Date(value).toISOString().slice(0, digits) }));
}

export function addShape(parent: Element, tag: string, attributes: object, text = ''): Element {
  const shape = parent.ownerDocument.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, String(value));
  shape.textContent = text;
  return parent.appendChild(shape);
}

export function drawAxes(svg: Element, x: Axis, y: Axis, isDated: boolean): void {
  const count = Math.max(3, Math.floor((x.end - x.start) / 90));
  for (const { value, text } of (isDated ? dateTicks : numberTicks)(x.least, x.most, count)) {
    const at = pixelOf(x, value);
    addShape(svg, 'line', { x1: at, x2: at, y1: y.start, y2: y.end });
    addShape(svg, 'text', { class: 'time', x: at, y: y.start + 18 }, text);
  }
  for (const { value, text } of numberTicks(y.least, y.most, 8)) {
    const at = pixelOf(y, value);
    addShape(svg, 'line', { x1: x.start, x2: x.end, y1: at, y2: at });
    addShape(svg, 'text', { class: 'score', x: x.start - 8, y: at + 4 }, text);
  }
}

/** The positions of the points in view, split wherever the item was long away. */
export function runsOf({ time }: Series, x: Axis): number[][] {
  const gaps = time.slice(1).map((later, k) => later - time[k]);
  const usualGap = gaps.sort((a, b) => a - b)[(gaps.length - 1) >> 1];
  const longGap = Math.max(3 * usualGap, (x.most - x.least) / 20);
  const runs: number[][] = [];
  for (let k = 0; k < time.length; k++) {
    if (time[k] < x.least) continue;
    if (runs.length === 0 || time[k] - time[k - 1] > longGap) runs.push([]);
    runs[runs.length - 1].push(k);
  }
  return runs;
}

export function pathOf(time: number[], values: number[], run: number[], x: Axis, y: Axis): string {
  return run.map((k) => `${pixelOf(x, time[k])},${pixelOf(y, values[k])}`).join('L');
}

/** A band and a line for each run of results, and dashes across the absences. */
export function drawCurve(svg: Element, { series, colour }: Curve, x: Axis, y: Axis): void {
  const { name, time, score, lower, upper } = series;
  const runs = runsOf(series, x);
  if (runs.length === 0) return;
  const group = addShape(svg, 'g', { class: `curve colour-${colour}` });
  addShape(group, 'title', {}, name);
  const bands = runs.map(
    (run) => `M${pathOf(time, upper, run, x, y)}L${pathOf(time, lower, run.toReversed(), x, y)}Z`,
  );
  // The step of no length makes a dot of a lone point.
  const lines = runs.map((run) => `M${pathOf(time, score, run, x, y)}h0`);
  addShape(group, 'path', { class: 'band', d: bands.join('') });
  addShape(group, 'path', { class: 'bridge', d: `M${pathOf(time, score, runs.flat(), x, y)}` });
  addShape(group, 'path', { class: 'line', d: lines.join('') });
}

export function drawChart(svg: Element, curves: Curve[], { width, isDated, share }: Frame): void {
  const height = width < 600 ? 260 : 340;
  svg.setAttribute('viewBox', `0 0 ${width} ${height}`);
  svg.replaceChildren();
  if (curves.length === 0) return;
  const times = curves.flatMap(({ series }) => series.time);
  const x = axisFor(times, 44, width - 30, isDated ? 2 * 86_400_000 : 2);
  x.least += (1 - share) * (x.most - x.least);
  const bounds = curves.flatMap(({ series: { time, lower, upper } }) =>
    time.flatMap((when, k) => (when >= x.least ? [lower[k], upper[k]] : [])),
  );
  const y = axisFor(bounds, height - 26, 8, 2);
  drawAxes(svg, x, y, isDated);
  for (const curve of curves.toReversed()) drawCurve(svg, curve, x, y);
}
