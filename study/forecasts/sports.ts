/* Backtests on three sports, with and without their margins, beside other forecasts of the same games. */
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import Papa from 'papaparse';
import { backtest, Dataset, type Backtest, type BacktestOptions } from '../../lib/index.js';
import { scoredIn } from '../../lib/io/layouts/pairs/score-text.js';
import { meanOf } from '../measure.js';
import { repeat, RUN, table, type Findings, type Settings } from '../runs.js';
import { listOf } from '../world.js';
import { logLoss, lossesOf, TEST_FROM, tune } from './peers.js';
import { RATING_SYSTEMS, type Parameters } from './rating-systems.js';

export const SPORTS_FILES = {
  football: ['international_results.csv'],
  tennis: listOf(6, (k) => `tennis/atp_matches_${2019 + k}.csv`),
  nfl: ['nfl_games.csv'],
};

/** Eight years before the test. Earlier seasons would only cost time. */
const FIRST_NFL_SEASON = 2007;

type Game = {
  a: string;
  b: string;
  date: Date;
  outcome: number;
  margin?: number;
  surface?: string;
  context?: { home: number };
};

/** A log loss for each game of the test, in order. */
type Peer = [name: string, losses: number[]];

async function read(folder: string, files: string[]): Promise<Record<string, string>[]> {
  const texts = await Promise.all(files.map((file) => readFile(join(folder, file), 'utf8')));
  const options = { header: true, skipEmptyLines: true };
  return texts.flatMap((text) => Papa.parse<Record<string, string>>(text, options).data);
}

function atHome(a: string, b: string, date: string, margin: number, isNeutral: boolean): Game {
  const outcome = (1 + Math.sign(margin)) / 2;
  return { a, b, date: new Date(date), outcome, margin, context: { home: Number(!isNeutral) } };
}

/** The result, and its log loss on each game of the test. */
async function tested(
  games: Game[],
  options: BacktestOptions & { from: Date },
  margin?: string,
): Promise<Backtest & { losses: number[] }> {
  const category = games[0].surface && 'surface';
  using data = await Dataset.fromRows({ comparisons: games, time: 'date', margin, category }, RUN);
  const chances = new Map<string, number>();
  const result = await backtest(data, {
    ...options,
    ...RUN,
    onForecast({ a, b, time, win, tie, loss }) {
      chances.set([Number(time), a, b].join(), win + tie / 2);
      chances.set([Number(time), b, a].join(), loss + tie / 2);
    },
  });
  const losses = games
    .filter(({ date }) => date >= options.from)
    .map((game) =>
      logLoss(game, chances.get([Number(game.date), game.a, game.b].join()) as number),
    );
  return { ...result, losses };
}

function withError(values: number[]): string {
  const mean = meanOf(values, (value) => value);
  const error = Math.sqrt(meanOf(values, (value) => (value - mean) ** 2) / (values.length - 1));
  return `${mean.toFixed(4)} ± ${error.toFixed(4)}`;
}

async function compared(
  games: Game[],
  options: BacktestOptions & { from: Date },
  peers: Peer[],
): Promise<string> {
  const ours = await tested(games, options, 'margin');
  const plain = await tested(games, options);
  const rowOf = (name: string, losses: number[], threeWay?: number): string[] => [
    name,
    meanOf(losses, (loss) => loss).toFixed(4),
    withError(losses.map((loss, k) => loss - ours.losses[k])),
    threeWay?.toFixed(4) ?? '',
  ];
  const [elo] = ours.baselines;
  const rows = [
    ['care-rank, with margins', withError(ours.losses), '', ours.threeWayLogLoss?.toFixed(4) ?? ''],
    rowOf('care-rank, from results alone', plain.losses, plain.threeWayLogLoss),
    ...peers.map(([name, losses]) => rowOf(name, losses)),
    [
      "`backtest`'s Elo",
      elo.logLoss.toFixed(4),
      `${elo.behindBy.toFixed(4)} ± ${elo.standardError.toFixed(4)}`,
      '',
    ],
  ];
  const header = [`${ours.count.toLocaleString('en')} games`, 'Log loss', 'Behind by', 'Three-way'];
  const width = ours.threeWayLogLoss === undefined ? 3 : 4;
  return table(
    header.slice(0, width),
    rows.map((row) => row.slice(0, width)),
  );
}

export async function football({ data }: Settings): Promise<Findings> {
  if (data === undefined) return { tables: {} };
  const games = (await read(data, SPORTS_FILES.football))
    .map(({ home_team, away_team, date, home_score, away_score, neutral }) =>
      atHome(
        home_team,
        away_team,
        date,
        Number(home_score) - Number(away_score),
        neutral === 'TRUE',
      ),
    )
    .sort((first, second) => Number(first.date) - Number(second.date));
  const matches = games.map(({ a, b, date, outcome, context }) => {
    const when = { year: date.getUTCFullYear(), month: date.getUTCMonth() };
    return { ...when, home: a, away: b, isHome: context?.home ?? 0, outcome };
  });
  const count = matches.filter(({ year }) => year >= TEST_FROM).length;
  const peers: Peer[] = [];
  for (const system of RATING_SYSTEMS) {
    const tuned = await repeat(`football, ${system.name}`, 1, () =>
      Promise.resolve(tune(system, matches)),
    );
    const parameters = tuned.runs[0] as Parameters;
    const settings = Object.entries(parameters).map(([name, x]) => `${name} ${x.toPrecision(3)}`);
    peers.push([
      `${system.name}: ${settings.join(', ')}`,
      lossesOf(system, parameters, matches).slice(-count),
    ]);
  }
  const schedule = { from: new Date(`${TEST_FROM}-01-01`), every: 'year' } as const;
  return { tables: { football: await compared(games, schedule, peers) } };
}

export async function tennis({ data }: Settings): Promise<Findings> {
  if (data === undefined) return { tables: {} };
  const games = (await read(data, SPORTS_FILES.tennis))
    .filter(({ score }) => !/W\/O|walkover/i.test(score))
    .map(({ winner_id: a, loser_id: b, tourney_date, score, surface }) => {
      const date = new Date(tourney_date.replace(/(....)(..)/, '$1-$2-'));
      return {
        a,
        b,
        date,
        outcome: 1,
        margin: scoredIn(score)?.lead,
        surface: surface || 'unknown',
      };
    });
  const options = { from: new Date('2023-01-01'), every: 28, experience: true };
  return { tables: { tennis: await compared(games, options, []) } };
}

export async function nfl({ data }: Settings): Promise<Findings> {
  if (data === undefined) return { tables: {} };
  const rows = (await read(data, SPORTS_FILES.nfl)).filter(
    ({ season }) => Number(season) >= FIRST_NFL_SEASON,
  );
  const games = rows.map(({ team1, team2, date, score1, score2, neutral }) =>
    atHome(team1, team2, date, Number(score1) - Number(score2), neutral === '1'),
  );
  // A Tuesday, so that a stretch is a week of games from Thursday to Monday.
  const from = new Date('2015-06-02');
  const theirs = games.flatMap((game, k) =>
    game.date >= from ? logLoss(game, Number(rows[k].elo_prob1)) : [],
  );
  return {
    tables: { nfl: await compared(games, { from, every: 7 }, [['FiveThirtyEight', theirs]]) },
  };
}
