/* From games of five a side to a board, beside the time that openskill takes to rate them. */
import { rate, rating } from 'openskill';
import { Dataset, rank } from '../dist/index.js';
import { Random } from '../dist/simulate/random.js';
import type { Section } from './ratios.js';

const SIZE = 5;

/** Each game's winners, and then its losers. No team comes twice, which is the dearest case. */
function gamesOf(count: number, playerCount: number): Uint32Array {
  const random = new Random(1);
  const scores = new Float64Array(playerCount).map(() => 0.5 * random.normal());
  const players = new Uint32Array(2 * SIZE * count);
  for (let game = 0; game < count; game++) {
    const drawn = new Set<number>();
    while (drawn.size < 2 * SIZE) drawn.add(random.below(playerCount));
    const lineup = [...drawn];
    const lead = lineup.reduce((sum, player, k) => sum + (k < SIZE ? 1 : -1) * scores[player], 0);
    if (random.uniform() > 1 / (1 + Math.exp(-lead))) lineup.reverse();
    players.set(lineup, 2 * SIZE * game);
  }
  return players;
}

async function toBoard(items: Uint32Array, itemCount: number): Promise<void> {
  const count = items.length / SIZE / 2;
  const offsets = new Uint32Array(2 * count + 1).map((_, team) => SIZE * team);
  const a = new Uint32Array(count).map((_, game) => 2 * game);
  const b = a.map((team) => team + 1);
  using dataset = await Dataset.fromArrays({ itemCount, teams: { items, offsets }, a, b });
  using model = (await rank(dataset)).model;
  if (!model.summary.converged) throw new Error('A fit did not converge.');
}

function withOpenSkill(players: Uint32Array, playerCount: number): void {
  const ratings = Array.from({ length: playerCount }, () => rating());
  for (let at = 0; at < players.length; at += 2 * SIZE) {
    const teams = [at, at + SIZE].map((first) => [...players.subarray(first, first + SIZE)]);
    const rated = rate(teams.map((team) => team.map((player) => ratings[player])));
    for (const [side, team] of teams.entries()) {
      for (let k = 0; k < SIZE; k++) ratings[team[k]] = rated[side][k];
    }
  }
}

async function secondsFor(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

export function teams(count: number, playerCount: number): Section {
  return async () => {
    const players = gamesOf(count, playerCount);
    const ours = await secondsFor(() => toBoard(players, playerCount));
    const theirs = await secondsFor(() => withOpenSkill(players, playerCount));
    const name =
      `${count.toLocaleString('en')} games of five a side among ${playerCount.toLocaleString('en')} players, ` +
      `to a board / openskill (${ours.toFixed(1)} s / ${theirs.toFixed(1)} s)`;
    return [{ name, value: ours / theirs, unit: '×', atMost: 1 }];
  };
}
