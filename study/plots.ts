import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { NORMAL } from '../lib/inference/distributions.js';
import { listOf } from './world.js';

const MAIN = '#2563eb';
const SECOND = '#c2410c';
const QUIET = '#888';
/** The plotted quantiles, as shares of the sample. */
const SHARES = [0.005, 0.01, 0.025, ...listOf(19, (k) => (k + 1) / 20), 0.975, 0.99, 0.995];

export interface Sample {
  setting: string;
  estimate: string;
  values: number[];
}

/** A file that stands on its own, on white so that it reads on a dark page too. */
function svg(options: Plot.PlotOptions): string {
  const { document } = parseHTML('<html></html>');
  const plot = Plot.plot({ document, marginBottom: 40, grid: true, ...options });
  plot.setAttribute('xmlns', 'http://www.w3.org/2000/svg');
  plot.setAttribute('style', 'background:white;color:black;font-size:12px');
  return `${plot.outerHTML.replace(/(\.\d\d)\d+/g, '$1')}\n`;
}

function axis(label: string, options: Plot.ScaleOptions): Plot.ScaleOptions {
  return { label, labelAnchor: 'center', labelArrow: 'none', ...options };
}

function normalQuantile(share: number): number {
  const level = Math.abs(2 * share - 1);
  return level === 0 ? 0 : Math.sign(share - 0.5) * NORMAL.quantile(level);
}

export function quantilePlot(samples: Sample[]): string {
  const points = samples.flatMap(({ values, ...panel }) => {
    const sorted = values.toSorted((a, b) => a - b);
    return SHARES.map((share) => ({
      ...panel,
      normal: normalQuantile(share),
      observed: sorted[Math.floor(share * sorted.length)],
    }));
  });
  const range = { domain: [-4, 4], ticks: [-2, 0, 2] };
  return svg({
    width: 720,
    height: 400,
    marginTop: 40,
    x: axis('Standard normal quantile', range),
    y: axis('Error in standard errors', range),
    fx: { label: 'p, L, λ', domain: [...new Set(samples.map(({ setting }) => setting))] },
    fy: { label: null },
    marks: [
      Plot.frame({ stroke: QUIET }),
      Plot.line(
        [
          [-4, -4],
          [4, 4],
        ],
        { stroke: QUIET, strokeWidth: 1 },
      ),
      Plot.dot(points, {
        x: 'normal',
        y: 'observed',
        fx: 'setting',
        fy: 'estimate',
        r: 2,
        fill: MAIN,
      }),
    ],
  });
}

/** `shares` holds the share of rejections at ρ = 0, 1, … */
export function powerPlot(shares: number[]): string {
  const points = shares.map((share, signal) => [signal, share]);
  return svg({
    width: 420,
    height: 260,
    marginLeft: 50,
    x: axis('Signal ρ', { ticks: shares.length, tickFormat: 'd' }),
    y: axis('Share rejected', { domain: [0, 1], ticks: 5 }),
    marks: [
      Plot.ruleY([0.05], { stroke: QUIET, strokeDasharray: '4 3' }),
      Plot.line(points, { stroke: MAIN, marker: 'dot' }),
    ],
  });
}

/** A line for each of three strategies, of which the first is the baseline. */
export function budgetPlot(
  points: { strategy: string; spent: number; value: number }[],
  label: string,
): string {
  const strategies = [...new Set(points.map(({ strategy }) => strategy))];
  const ticks = [...new Set(points.map(({ spent }) => spent))];
  const legend = { frameAnchor: 'top-left', fill: (name: string) => name, dy: -20 } as const;
  return svg({
    width: 420,
    height: 290,
    marginTop: 32,
    marginLeft: 55,
    marginRight: 25,
    // A log scale would leave some of these ticks without a label, and this far from 0 they agree.
    x: axis('Comparisons', { type: 'symlog', ticks, tickFormat: ',d' }),
    y: axis(label, { nice: true, ticks: 5 }),
    color: { domain: strategies, range: [QUIET, SECOND, MAIN] },
    marks: [
      Plot.line(points, { x: 'spent', y: 'value', stroke: 'strategy', marker: 'dot' }),
      strategies.map((name, k) => Plot.text([name], { ...legend, dx: 90 * k })),
    ],
  });
}
