import { CareRankError } from './errors.js';

/** The critical value is the `keep`-th largest draw, which is the ⌈level·(B + 1)⌉-th smallest. */
export function drawsBeyond(level: number, draws: number): number {
  return draws + 1 - Math.max(1, Math.ceil(level * (draws + 1) - 1e-9));
}

export const DEFAULT_DRAWS = 1000;

export function checkEnoughDraws(level: number, draws = DEFAULT_DRAWS): void {
  if (drawsBeyond(level, draws) >= 1) return;
  const needed = Math.ceil(level / (1 - level) - 1e-6);
  const message = `A level of ${level} needs at least ${needed} draws; received ${draws}.`;
  throw new CareRankError('INVALID_OPTION', message);
}
