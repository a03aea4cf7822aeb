/* Likely ranks of players who are only ever seen in teams. */
import { Dataset, rank, type ComparisonRow } from '../../lib/index.js';
import type { Random } from '../../lib/simulate/random.js';
import { likelyHeld, meanOf, trueRanks } from '../measure.js';
import { repeat, RUN, table, type Findings, type Measures, type Settings } from '../runs.js';
import { listOf, logistic } from '../world.js';

const PLAYERS = 200;
/** Of the usual number of runs. Each run averages over its players. */
const SHARE = 0.1;
const WORTH_OF_PLAYER = 0.8;

interface Design {
  name: string;
  sizes: number[];
  games: number;
  spread: number;
  /** The share of games that a player has with a usual partner. */
  loyalty?: number;
  /** Whether a game's players are near each other in an Elo rating. */
  isMatchmade?: boolean;
}

const DESIGNS: Design[] = [
  { name: 'Teams of 2', sizes: [2], games: 2000, spread: 1 },
  { name: 'Teams of 2, thin', sizes: [2], games: 400, spread: 1 },
  {
    name: 'Teams of 2, nine games in ten with one partner',
    sizes: [2],
    games: 2000,
    spread: 1,
    loyalty: 0.9,
  },
  { name: 'Teams of 2, never apart', sizes: [2], games: 2000, spread: 1, loyalty: 1 },
  { name: 'Teams of 5', sizes: [5], games: 2000, spread: 0.5 },
  { name: 'Teams of 5, strong', sizes: [5], games: 2000, spread: 1 },
  { name: 'Teams of 5, matched by Elo', sizes: [5], games: 2000, spread: 0.5, isMatchmade: true },
  { name: 'Teams of 3 to 5', sizes: [3, 4, 5], games: 2000, spread: 0.5 },
];

function gamesOf(design: Design, scores: number[], random: Random): ComparisonRow[] {
  const { sizes, games, loyalty = 0, isMatchmade } = design;
  const ratings = scores.map(() => 0);
  const total = (team: number[], values: number[]): number =>
    team.reduce((sum, player) => sum + values[player], 0);
  return listOf(games, () => {
    const anchor = ratings[random.below(PLAYERS)];
    const keys = ratings.map(
      (own) => (isMatchmade ? Math.abs(own - anchor) : 0) + 0.3 * random.uniform(),
    );
    let queue = listOf(PLAYERS, (player) => player).sort((x, y) => keys[x] - keys[y]);
    if (random.uniform() < loyalty)
      queue = [...new Set(queue.flatMap((player) => [player, player ^ 1]))];
    const [a, b] = listOf(2, () => queue.splice(0, sizes[random.below(sizes.length)]));
    const lead = total(a, scores) - total(b, scores) + WORTH_OF_PLAYER * (a.length - b.length);
    const outcome = Number(random.uniform() < logistic(lead));
    const change = 0.1 * (outcome - logistic(total(a, ratings) - total(b, ratings)));
    for (const player of a) ratings[player] += change;
    for (const player of b) ratings[player] -= change;
    return { a, b, outcome };
  });
}

async function measureOnce(design: Design, random: Random, seed: number): Promise<Measures> {
  const scores = listOf(PLAYERS, () => design.spread * random.normal());
  const items = listOf(PLAYERS, (id) => ({ id }));
  using data = await Dataset.fromRows({ comparisons: gamesOf(design, scores, random), items }, RUN);
  const { rows, model } = await rank(data, { seed, allItems: true, ...RUN });
  model.dispose();
  const origin = meanOf(rows, ({ score }) => score);
  const likely = rows.map(({ id, likelyLower, likelyUpper, scoreLower, scoreUpper }) => {
    const [lower, upper] = [scoreLower - origin, scoreUpper - origin];
    return { id, rankLower: likelyLower, rankUpper: likelyUpper, lower, upper };
  });
  const ranks = trueRanks(scores);
  const error = meanOf(rows, (row) => Math.abs(row.rank - ranks[Number(row.id)]));
  return { ...likelyHeld(likely, scores), error };
}

export async function teams({ runs }: Settings): Promise<Findings> {
  const count = Math.max(2, Math.ceil(SHARE * runs));
  const rows = [];
  for (const design of DESIGNS) {
    const tally = await repeat(design.name, count, (random, run) =>
      measureOnce(design, random, run),
    );
    const ranks = `${tally.cell('ranks')} (${tally.cell('width', 0)})`;
    rows.push([
      design.name,
      design.games,
      count,
      ranks,
      tally.withWidth('scores'),
      tally.cell('error', 0),
    ]);
  }
  return {
    tables: { teams: table(['Design', 'Games', 'Runs', 'Likely ranks', 'Scores', 'Error'], rows) },
  };
}
