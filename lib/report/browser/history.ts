/// <reference lib="dom" />

// Draws scores over time, and lets the reader choose whose. In the page, `Plot` is a global.
import * as Plot from '@observablehq/plot';
import { find, folded } from './leaderboard.js';

/** In order of time. Scores are on the scale shown. */
export interface Series {
  name: string;
  points: [time: number, score: number, lower: number, upper: number][];
}

export interface Chart {
  /** Leaders first. No two have the same name. */
  series: Series[];
  /** Times are epoch milliseconds if so. */
  isDated: boolean;
}

/** The series shown, the oldest first, each with the number of its colour in the style sheet. */
type Curves = Map<Series, number>;

export function leadingCurves(chart: Chart): Curves {
  return new Map(chart.series.slice(0, 3).map((series, colour) => [series, colour]));
}

/** With no colour left, the curve that has been shown longest makes room. */
export function addCurve(curves: Curves, series: Series): void {
  const colours = [0, 1, 2, 3, 4, 5];
  if (curves.has(series)) return;
  if (curves.size === colours.length) curves.delete([...curves.keys()][0]);
  const used = [...curves.values()];
  curves.set(series, colours.filter((colour) => !used.includes(colour))[0]);
}

/** A band and a line for each run of results, and dashes across the absences. */
export function marksOf(
  { name, points }: Series,
  colour: number,
  from: number,
  to: number,
): Plot.Markish[] {
  const gaps = points.map(([time], k) => time - (points[k - 1]?.[0] ?? time));
  const longGap = Math.max(3 * gaps.toSorted((a, b) => a - b)[gaps.length >> 1], (to - from) / 20);
  let run = 0;
  const all = points.map(([time, score, lower, upper], k) => {
    if (gaps[k] > longGap) run++;
    return { name, time, score, lower, upper, run };
  });
  const shown = all.filter(({ time }) => time >= from);
  const curve = { x: 'time', className: `colour-${colour}` };
  const band = { ...curve, fillOpacity: 0.13, stroke: 'currentColor', strokeOpacity: 0.2 };
  return [
    Plot.areaY(shown, { ...band, fill: 'currentColor', y1: 'lower', y2: 'upper', z: 'run' }),
    Plot.line(shown, { ...curve, y: 'score', strokeWidth: 1, strokeDasharray: '3 5' }),
    Plot.line(shown, { ...curve, y: 'score', z: 'run', strokeWidth: 2.2, title: 'name' }),
  ];
}

/** `share` is that of the time span to show, up to its end. */
export function showCurves(
  page: Document,
  chart: Chart,
  curves: Curves,
  width: number,
  share: number,
): void {
  const keys = [...curves].map(([{ name }, colour]) => {
    const key = page.createElement('button');
    key.className = `colour-${colour}`;
    key.textContent = name;
    key.setAttribute('aria-label', `Remove ${name}`);
    return key;
  });
  const times = [...curves.keys()].flatMap(({ points }) => points.map(([time]) => time));
  const to = Math.max(...times);
  const from = to - share * (to - Math.min(...times));
  const plot = Plot.plot({
    ...{ document: page, width, height: width < 600 ? 260 : 340, grid: true },
    x: { label: null, ...(chart.isDated ? { type: 'utc' } : { tickFormat: '~f' }) },
    y: { label: null, tickFormat: '~f' },
    marks: [...curves].reverse().map(([series, colour]) => marksOf(series, colour, from, to)),
  });
  find(page, '#legend').replaceChildren(...keys);
  find(page, '#chart').replaceChildren(plot);
}

export function startHistory(page: Document): void {
  const chart = JSON.parse(find(page, '#histories').innerHTML) as Chart;
  const picker = find<HTMLInputElement>(page, '#pick');
  const span = find<HTMLSelectElement>(page, '#span');
  const legend = find(page, '#legend');
  const curves = leadingCurves(chart);
  const view = {
    show(): void {
      showCurves(page, chart, curves, legend.clientWidth, Number(span.value));
    },
    pick(): void {
      const query = folded(picker.value.trim());
      if (query === '') return;
      const series =
        chart.series.find(({ name }) => name === picker.value) ??
        chart.series.find(({ name }) => folded(name) === query) ??
        chart.series.find(({ name }) => folded(name).includes(query));
      find(page, '#unmatched').textContent = series ? '' : 'No item in the chart’s data matches.';
      if (!series) return;
      addCurve(curves, series);
      picker.value = '';
      view.show();
    },
  };
  find(page, '#names').replaceChildren(...chart.series.map(({ name }) => new Option('', name)));
  picker.addEventListener('keydown', ({ key }) => key === 'Enter' && view.pick());
  // Leaving the box is a change too, and must not take half a name for a choice.
  picker.addEventListener('change', () => {
    if (chart.series.some(({ name }) => name === picker.value)) view.pick();
  });
  legend.addEventListener('click', ({ target }) => {
    curves.delete([...curves.keys()][Array.from(legend.children).indexOf(target as Element)]);
    view.show();
  });
  span.addEventListener('change', view.show);
  page.defaultView?.addEventListener('resize', view.show);
  view.show();
}
