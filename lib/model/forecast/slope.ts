/* Learns the slope of a fit to margins, by regressing its games' real results on their left-out leads. */
import type { Fitted } from '../../inference/analysis.js';
import type { Saved } from '../../store/index.js';
import { paced, type Control, type Steps } from '../../support/control.js';
import { fittedFrom } from '../contents.js';
import { chanceFrom } from './leads.js';
import { leftOut, rootOf } from './left-out.js';
import { scaledFit } from './scale.js';

/** A log-normal prior, which decides where there are few games. Logistic margins have about 1.5. */
export const SLOPE = { usual: 1.6, logDeviation: 0.3, least: 0.5, most: 10 };

export function* slopeOf(onShares: Fitted): Steps<number> {
  const games = yield* leftOut(onShares);
  function gradient(slope: number): number {
    let sum = Math.log(slope / SLOPE.usual) / SLOPE.logDeviation ** 2 / slope;
    for (const game of games)
      sum += game.count * game.mean * (chanceFrom(game, slope) - game.outcome);
    return sum;
  }
  return yield* rootOf(gradient, SLOPE.least, SLOPE.most);
}

/** A new fit to margins, in log-odds of winning. Any other is returned as it is. */
export async function forWinning(saved: Saved, control: Control): Promise<Saved> {
  const { data, fit } = saved;
  if (!data.withMargins || fit.slope !== undefined) return saved;
  const slope = await paced(slopeOf(await fittedFrom(saved, control)), control);
  return { data, fit: { ...scaledFit(fit, slope), slope } };
}
