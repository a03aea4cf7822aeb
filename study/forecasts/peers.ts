/* Tunes other rating systems on football, and has them forecast each year from the years before it. */
import { meanOf } from '../measure.js';
import { listOf } from '../world.js';
import type { Match, Parameters, RatingSystem } from './rating-systems.js';

/** Anything that is tuned is tuned on the years from the first of these until the second. */
const TUNING_FROM = 2005;
export const TEST_FROM = 2015;
/** The search scales one parameter at a time by each of these, for as long as that helps. */
const FACTORS = [1.5, 1.2, 1.07];
/** A gain in log loss that no table would show. */
const NEGLIGIBLE = 2e-6;

/** A log loss for each match from TUNING_FROM on, in order. */
type Losses = number[];

function byYear(matches: Match[]): Match[][] {
  const first = matches[0].year;
  const years = listOf(matches[matches.length - 1].year - first + 1, (): Match[] => []);
  for (const match of matches) years[match.year - first].push(match);
  return years;
}

function isScored({ year }: Match): boolean {
  return year >= TUNING_FROM;
}

export function logLoss({ outcome }: { outcome: number }, chance: number): number {
  return -outcome * Math.log(chance) - (1 - outcome) * Math.log(1 - chance);
}

export function lossesOf(system: RatingSystem, parameters: Parameters, matches: Match[]): Losses {
  const rater = system.create(parameters);
  return byYear(matches).flatMap((year) => {
    const losses = year.filter(isScored).map((match) => logLoss(match, rater.predict(match)));
    rater.learn(year);
    return losses;
  });
}

/** A search by coordinates, which never sees the years of the test. */
export function tune(system: RatingSystem, matches: Match[]): Parameters {
  const known = matches.filter(({ year }) => year < TEST_FROM);
  const lossAt = (parameters: Parameters): number =>
    meanOf(lossesOf(system, parameters, known), (loss) => loss);
  let best = system.start;
  let least = lossAt(best);
  function improves(name: string, factor: number): boolean {
    const tried = { ...best, [name]: best[name] * factor };
    const loss = lossAt(tried);
    if (!(loss < least - NEGLIGIBLE)) return false;
    best = tried;
    least = loss;
    return true;
  }
  for (const factor of FACTORS) {
    let hasMoved = true;
    while (hasMoved) {
      const moved = Object.keys(best).filter(
        (name) => improves(name, factor) || improves(name, 1 / factor),
      );
      hasMoved = moved.length > 0;
    }
  }
  return best;
}
