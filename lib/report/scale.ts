import { fixed } from './text.js';

/** How log-odds scores are shown: origin + unit × score. */
export class Scale {
  constructor(
    readonly name: string,
    readonly origin: number,
    readonly unit: number,
    readonly decimals: number,
  ) {}

  of(score: number): number {
    return this.origin + this.unit * score;
  }

  /** With no more digits than are shown. */
  rounded(score: number): number {
    return Number(this.of(score).toFixed(this.decimals));
  }

  text(score: number): string {
    return fixed(this.of(score), this.decimals);
  }

  range(lower: number, upper: number): string {
    return `${this.text(lower)} to ${this.text(upper)}`;
  }
}

const LOG_ODDS = new Scale('Score', 0, 1, 3);
/** A gap of 400 points is odds of 10 to 1. */
export const ELO = new Scale('Elo', 1500, 400 / Math.LN10, 0);

export const scaleFor = ({ elo }: { elo?: boolean }): Scale => (elo ? ELO : LOG_ODDS);
