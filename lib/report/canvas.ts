import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { Markup } from './html.js';
import { inert, shorten } from './text.js';

/** Plots scale with their card. This width keeps their text legible from a phone to a desktop. */
export const WIDTH = 420;
/** A generous mean width of one character of a plot's text. */
export const CHARACTER_WIDTH = 7;

/** The style sheet gives these a value for light and for dark. */
export const COLOURS = {
  main: 'var(--accent)',
  stronger: 'var(--stronger)',
  weaker: 'var(--weaker)',
  quiet: 'var(--quiet)',
  paper: 'var(--card)',
} as const;

export function plotLabel(text: string): string {
  return shorten(inert(text), 20);
}

/** One SVG element, with `description` for readers who cannot see it. */
export function draw(description: string, options: Plot.PlotOptions): Markup {
  const { document } = parseHTML('<html></html>');
  const plot = Plot.plot({
    document,
    width: WIDTH,
    className: 'plot',
    marginBottom: 40,
    ...options,
  });
  plot.querySelector('style')?.remove();
  plot.setAttribute('role', 'img');
  plot.setAttribute('aria-label', description);
  // Hundredths of a pixel are plenty, and halve the size of a crowded plot.
  for (const dot of Array.from(plot.querySelectorAll('circle'))) {
    for (const axis of ['cx', 'cy'])
      dot.setAttribute(axis, Number(dot.getAttribute(axis)).toFixed(2));
  }
  return new Markup(plot.outerHTML);
}

export function axis(label: string, options: Plot.ScaleOptions = {}): Plot.ScaleOptions {
  return { label, labelAnchor: 'center', labelArrow: 'none', grid: true, ticks: 5, ...options };
}

/** The least and the greatest of any number of values. */
export function extent(values: readonly number[]): [number, number] {
  return [
    values.reduce((a, b) => Math.min(a, b), Infinity),
    values.reduce((a, b) => Math.max(a, b), -Infinity),
  ];
}
