/* Predicts each year of international football from the years before it, beside three rating systems. */
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import Papa from 'papaparse';
import type { FitOptions, Model } from '../lib/index.js';
import { meanOf } from './measure.js';
import { RATING_SYSTEMS } from './rating-systems.js';
import type { Match, Parameters, RatingSystem } from './rating-systems.js';
import { fitArrays, repeat, table, type Findings, type Settings } from './runs.js';
import { listOf } from './world.js';

export const FOOTBALL_FILE = 'international_results.csv';
/** Anything that is tuned is tuned on the years from the first of these until the second. */
const TUNING_FROM = 2005;
const TEST_FROM = 2015;
/** The search scales one parameter at a time by each of these, for as long as that helps. */
const FACTORS = [1.5, 1.2, 1.07];
/** A gain in log loss that no table would show. */
const NEGLIGIBLE = 2e-6;

/** A log loss for each match from TUNING_FROM on, in order. */
type Losses = number[];

async function readMatches(folder: string): Promise<Match[]> {
  const text = await readFile(join(folder, FOOTBALL_FILE), 'utf8');
  const { data } = Papa.parse<Record<string, string>>(text, { header: true, skipEmptyLines: true });
  const matches = data.map((row) => {
    const date = new Date(row.date);
    return {
      time: date.getTime(),
      year: date.getUTCFullYear(),
      month: date.getUTCMonth(),
      home: row.home_team,
      away: row.away_team,
      isHome: Number(row.neutral !== 'TRUE'),
      outcome: (1 + Math.sign(Number(row.home_score) - Number(row.away_score))) / 2,
    };
  });
  return matches.sort((first, second) => first.time - second.time);
}

function byYear(matches: Match[]): Match[][] {
  const first = matches[0].year;
  const years = listOf(matches[matches.length - 1].year - first + 1, (): Match[] => []);
  for (const match of matches) years[match.year - first].push(match);
  return years;
}

function isScored({ year }: Match): boolean {
  return year >= TUNING_FROM;
}

function logLoss({ outcome }: Match, chance: number): number {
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
function tune(system: RatingSystem, matches: Match[]): Parameters {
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

function lossOf(model: Model, match: Match): number {
  // A team never seen is asked for by its covariates, of which there are none.
  const [home, away] = [match.home, match.away].map((id) => (model.ids.includes(id) ? id : {}));
  return logLoss(match, model.winProbability(home, away, { home: match.isHome }));
}

/** `dated` asks each year's model as of the day of the match, which allows for the drift until then. */
async function ourLosses(
  matches: Match[],
  options: FitOptions,
): Promise<{ plain: Losses; dated: Losses }> {
  const losses = { plain: [] as Losses, dated: [] as Losses };
  for (const year of byYear(matches.filter(isScored))) {
    const past = matches.filter((match) => match.year < year[0].year);
    const ids = [...new Set(past.flatMap(({ home, away }) => [home, away]))];
    const indexes = Object.fromEntries(ids.map((id, index) => [id, index]));
    const input = {
      ids,
      a: past.map(({ home }) => indexes[home]),
      b: past.map(({ away }) => indexes[away]),
      outcome: past.map(({ outcome }) => outcome),
      time: past.map(({ time }) => time),
      context: { names: ['home'], values: past.map(({ isHome }) => isHome) },
    };
    using model = await fitArrays({ ...input, timeUnit: 'ms' }, options);
    for (const match of year) {
      losses.plain.push(lossOf(model, match));
      if (model.time === undefined) continue;
      using onTheDay = model.at(new Date(match.time));
      losses.dated.push(lossOf(onTheDay, match));
    }
  }
  return losses;
}

function standardError(values: number[]): number {
  const mean = meanOf(values, (value) => value);
  return Math.sqrt(meanOf(values, (value) => (value - mean) ** 2) / (values.length - 1));
}

export async function football({ data }: Settings): Promise<Findings> {
  if (data === undefined) return { tables: {} };
  const matches = await readMatches(data);
  const { dated: ours, plain } = await ourLosses(matches, {});
  const entries: [name: string, settings: string, Losses][] = [
    ['care-rank', 'The defaults, `at` the day of the match', ours],
    ['care-rank', 'The defaults, as of the last result', plain],
  ];
  for (const system of RATING_SYSTEMS) {
    const tuned = await repeat(`football, ${system.name}`, 1, () =>
      Promise.resolve(tune(system, matches)),
    );
    const parameters = tuned.runs[0] as Parameters;
    const settings = Object.entries(parameters).map(([name, x]) => `${name} ${x.toPrecision(3)}`);
    entries.push([system.name, settings.join(', '), lossesOf(system, parameters, matches)]);
  }
  const timeless = await ourLosses(matches, { pooled: false });
  entries.push(['care-rank', '`pooled: false`', timeless.plain]);

  const split = matches.filter(isScored).findIndex(({ year }) => year >= TEST_FROM);
  const cell = (losses: Losses): string => meanOf(losses, (loss) => loss).toFixed(4);
  const rows = entries.map(([name, settings, losses]) => {
    const gaps = losses.map((loss, k) => loss - ours[k]).slice(split);
    const gap = losses === ours ? '' : `${cell(gaps)} ± ${standardError(gaps).toFixed(4)}`;
    return [name, settings, cell(losses.slice(0, split)), cell(losses.slice(split)), gap];
  });
  const tested = `From ${TEST_FROM} (${(ours.length - split).toLocaleString('en')} matches)`;
  const header = ['System', 'Settings', `${TUNING_FROM}–${TEST_FROM - 1}`, tested, 'Behind by'];
  return { tables: { football: table(header, rows) } };
}
