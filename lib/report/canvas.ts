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
  const frame = { document, width: WIDTH, className: 'plot', marginBottom: 40 };
  const plot = Plot.plot({ ...frame, ...options, ariaLabel: description });
  plot.querySelector('style')?.remove();
  plot.setAttribute('role', 'img');
  return new Markup(plot.outerHTML);
}

export function axis(label: string, options: Plot.ScaleOptions = {}): Plot.ScaleOptions {
  return { label, labelAnchor: 'center', labelArrow: 'none', grid: true, ticks: 5, ...options };
}

/** At most `most` of the values, evenly spaced from the first to the last. */
export function evenly<T>(values: T[], most: number): T[] {
  if (values.length <= most) return values;
  const step = (values.length - 1) / (most - 1);
  return Array.from({ length: most }, (_, k) => values[Math.round(k * step)]);
}
