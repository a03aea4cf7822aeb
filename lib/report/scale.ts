import { fixed } from './text.js';

/** How log-odds scores are shown: origin + unit × score. */
export interface Scale {
  name: string;
  origin: number;
  unit: number;
  decimals: number;
}

const LOG_ODDS: Scale = { name: 'Score', origin: 0, unit: 1, decimals: 3 };

/** A gap of 400 points is odds of 10 to 1. */
export const ELO: Scale = { name: 'Elo', origin: 1500, unit: 400 / Math.LN10, decimals: 0 };

export function scaleFor(options: { elo?: boolean }): Scale {
  return options.elo ? ELO : LOG_ODDS;
}

export function onScale(scale: Scale, score: number): number {
  return scale.origin + scale.unit * score;
}

export function scoreText(scale: Scale, score: number): string {
  return fixed(onScale(scale, score), scale.decimals);
}

export function scoreRange(scale: Scale, lower: number, upper: number): string {
  return `${scoreText(scale, lower)} to ${scoreText(scale, upper)}`;
}

/** A value on the scale, with no more digits than are shown. */
export function rounded(scale: Scale, value: number): number {
  return Number(value.toFixed(scale.decimals));
}

/** A difference of scores with its sign. An exact 0 is told apart from one that is rounded. */
export function gapText(scale: Scale, gap: number): string {
  if (gap === 0) return '0';
  return (gap > 0 ? '+' : '-') + fixed(scale.unit * Math.abs(gap), scale.decimals);
}

export function winChance(gap: number): number {
  return 1 / (1 + Math.exp(-gap));
}
