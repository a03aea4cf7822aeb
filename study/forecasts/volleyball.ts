/* Beach volleyball from 2018, each month forecast from all before it. */
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { predictWin, rate, rating, type Options, type Rating } from 'openskill';
import Papa from 'papaparse';
import { backtest, Dataset } from '../../lib/index.js';
import { meanOf } from '../measure.js';
import { RUN, table, type Findings, type Settings } from '../runs.js';

export const VOLLEYBALL_FILES = [2015, 2016, 2017, 2018, 2019].map(
  (year) => `teams/bvb_matches_${year}.csv`,
);
const FROM = '2018-01-01';
/** openskill's settings are tried on the very games that it is judged on, which favours it. */
const GRID = { beta: [1, 2, 25 / 6], tau: [25 / 300, 0.4, 0.8], predictionBeta: [4, 7, 10, 14] };

interface Game {
  date: string;
  teams: string[][];
}

async function readGames(paths: string[]): Promise<Game[]> {
  const texts = await Promise.all(paths.map((path) => readFile(path, 'latin1')));
  return texts
    .flatMap(
      (text) =>
        Papa.parse<Record<string, string>>(text, { header: true, skipEmptyLines: true }).data,
    )
    .filter((row) => row.w_player1 !== row.l_player1)
    .map((row) => ({
      date: row.date,
      teams: ['w', 'l'].map((side) => [1, 2].map((k) => row[`${side}_player${k}`])),
    }))
    .sort((one, other) => one.date.localeCompare(other.date));
}

/** Its least log loss over these βs for predicting, from the ratings at each month's start. */
function openSkillLoss(games: Game[], options: Options, betas: number[]): number {
  const ratings = new Map<string, Rating>();
  const ratingsOf = ({ teams }: Game, known: Map<string, Rating>): Rating[][] =>
    teams.map((team) => team.map((id) => known.get(id) ?? rating()));
  const asked: Rating[][][] = [];
  let start = { month: '', ratings };
  for (const game of games) {
    const month = game.date.slice(0, 'yyyy-mm'.length);
    if (month !== start.month) start = { month, ratings: new Map(ratings) };
    if (game.date >= FROM) asked.push(ratingsOf(game, start.ratings));
    const rated = rate(ratingsOf(game, ratings), options).flat();
    game.teams.flat().forEach((id, k) => ratings.set(id, rated[k]));
  }
  const lossAt = (beta: number): number =>
    meanOf(asked, (teams) => -Math.log(predictWin(teams, { beta })[0]));
  return Math.min(...betas.map(lossAt));
}

export async function volleyball({ data }: Settings): Promise<Findings> {
  if (!data) return { tables: {} };
  const comparisons = VOLLEYBALL_FILES.map((file) => join(data, file));
  using dataset = await Dataset.fromFiles({ comparisons, columns: { time: 'date' } }, RUN);
  const rows: [string, number][] = [];
  for (const experience of [false, true]) {
    const { logLoss } = await backtest(dataset, { from: FROM, every: 'month', experience, ...RUN });
    rows.push([experience ? '`rank` with `experience`' : '`rank`', logLoss]);
  }
  const games = await readGames(comparisons);
  const tuned = GRID.beta.flatMap((beta) =>
    GRID.tau.map((tau) => openSkillLoss(games, { beta, tau }, GRID.predictionBeta)),
  );
  rows.push(['openskill', openSkillLoss(games, {}, [25 / 6])]);
  rows.push(['openskill, tuned on these games', Math.min(...tuned)]);
  const cells = rows.map(([name, loss]) => [name, loss.toFixed(4)]);
  return { tables: { volleyball: table(['Forecast', 'Log loss'], cells) } };
}
