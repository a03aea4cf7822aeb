/* Elo as a yardstick. It sees what the model sees: every stretch before the one that it forecasts. */
import { withoutMargin } from '../data/margins/column.js';
import { forEachEntry, sparseDot } from '../engine/sparse.js';
import { logistic } from '../model/forecast/games.js';
import { sidesOf } from '../fitted/columns.js';
import { eachIndex, paced, type Control, type Steps } from '../support/control.js';
import type { Dealt, Season } from './past.js';
import { lossOf } from './scoring.js';

/** In log-odds. Chess's K of 20 is 0.115. */
const STEPS = Array.from({ length: 14 }, (_, k) => 0.01 * 1.5 ** k);
/** A context's effect is nearly constant, so its step falls as one over the games seen. */
const CONTEXT_STEP = { scale: 5, gamesAssumed: 50 };

function* chancesAt(step: number, { source, games }: Season, first: number): Steps<Float64Array> {
  const { graph, members } = sidesOf(source);
  const ratings = new Float64Array(source.ids.length);
  const effects = new Float64Array(withoutMargin(source.contextNames).length);
  const squares = effects.slice();
  const contextOf = ({ record }: Dealt, k: number): number =>
    graph.context?.[record * graph.contextCount + k] ?? 0;

  function chanceOf(game: Dealt): number {
    let lead = sparseDot(members, game.a, ratings) - sparseDot(members, game.b, ratings);
    for (let k = 0; k < effects.length; k++) lead += effects[k] * contextOf(game, k);
    return logistic(lead);
  }

  const move = (side: number, change: number): void =>
    forEachEntry(members, side, (item) => {
      ratings[item] += change;
    });

  function learn(game: Dealt): void {
    const { count, outcome } = game;
    const surprise = count * (outcome - chanceOf(game));
    // Repeats would each have moved the ratings for the next.
    const change = (step * surprise) / (1 + (step * (count - 1)) / 2);
    move(game.a, change);
    move(game.b, -change);
    for (let k = 0; k < effects.length; k++) {
      const value = contextOf(game, k);
      if (value === 0) continue;
      squares[k] += count * value ** 2;
      const information = squares[k] + CONTEXT_STEP.gamesAssumed * value ** 2;
      effects[k] += (CONTEXT_STEP.scale * surprise * value) / information;
    }
  }

  const chances = new Float64Array(games.length);
  let learnt = 0;
  yield* eachIndex(games.length, 300, (k) => {
    // The earlier games may be all one stretch, which would leave nothing to tune on.
    const overdue = k < first ? k - first / 4 : 0;
    while (learnt < overdue || games[learnt].stretch < games[k].stretch) learn(games[learnt++]);
    chances[k] = chanceOf(games[k]);
  });
  return chances;
}

/** For the games from `first` on, at the step that did best on the later half of those before. */
export async function eloChances(
  season: Season,
  first: number,
  control: Control,
): Promise<Float64Array> {
  let best = { loss: Infinity, chances: new Float64Array() as Float64Array };
  for (const step of STEPS) {
    const chances = await paced(chancesAt(step, season, first), control);
    let loss = 0;
    for (let k = first >> 1; k < first; k++)
      loss += season.games[k].count * lossOf(season.games[k].outcome, chances[k]);
    if (loss < best.loss) best = { loss, chances };
  }
  return best.chances.subarray(first);
}
