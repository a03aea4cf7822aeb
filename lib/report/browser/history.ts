/// <reference lib="dom" />

// Lets the reader choose whose scores the chart shows.
import { type Curve, drawChart, type Series } from './chart.js';
import { find, folded } from './leaderboard.js';

export interface Chart {
  /** Leaders first. No two have the same name. */
  series: Series[];
  isDated: boolean;
  /** How many are shown at first. */
  leaders: number;
  /** How many can be shown at once. */
  colours: number;
}

export function leadingCurves(chart: Chart): Curve[] {
  return chart.series.slice(0, chart.leaders).map((series, colour) => ({ series, colour }));
}

/** With no colour left, the curve that has been shown longest makes room. */
export function withCurve(curves: Curve[], series: Series, colours: number): Curve[] {
  if (curves.some((curve) => curve.series === series)) return curves;
  const kept = curves.slice(curves.length < colours ? 0 : 1);
  let colour = 0;
  while (kept.some((curve) => curve.colour === colour)) colour++;
  return [...kept, { series, colour }];
}

/** The exact name, or else the best item whose name holds the text. */
export function findSeries(chart: Chart, typed: string): Series | undefined {
  const query = folded(typed.trim());
  return (
    chart.series.find(({ name }) => name === typed) ??
    chart.series.find(({ name }) => folded(name) === query) ??
    chart.series.find(({ name }) => folded(name).includes(query))
  );
}

export function showCurves(
  page: Document,
  chart: Chart,
  curves: Curve[],
  view: { width: number; share: number },
): void {
  const keys = curves.map(({ series, colour }) => {
    const key = page.createElement('button');
    key.className = `colour-${colour}`;
    key.textContent = series.name;
    key.setAttribute('aria-label', `Remove ${series.name}`);
    return key;
  });
  find(page, '#legend').replaceChildren(...keys);
  drawChart(find(page, '#chart'), curves, { ...view, isDated: chart.isDated });
}

export function startHistory(page: Document): void {
  if (!find(page, '#histories')) return;
  const chart = JSON.parse(find(page, '#histories').innerHTML) as Chart;
  const picker = find<HTMLInputElement>(page, '#pick');
  const span = find<HTMLSelectElement>(page, '#span');
  const legend = find(page, '#legend');
  let curves = leadingCurves(chart);
  const view = {
    show(): void {
      showCurves(page, chart, curves, { width: legend.clientWidth, share: Number(span.value) });
    },
    pick(): void {
      if (picker.value.trim() === '') return;
      const series = findSeries(chart, picker.value);
      find(page, '#unmatched').textContent = series ? '' : 'No item in the chart’s data matches.';
      if (!series) return;
      curves = withCurve(curves, series, chart.colours);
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
    curves = curves.filter((_, k) => legend.children[k] !== target);
    view.show();
  });
  span.addEventListener('change', view.show);
  page.defaultView?.addEventListener('resize', view.show);
  view.show();
}
