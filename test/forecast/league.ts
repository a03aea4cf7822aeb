import { sequence } from '../helpers/dense.js';
import { logistic } from '../helpers/plain-model.js';
import { randomSource } from '../helpers/problems.js';

/**
 * Games whose margin is the gap in scores plus logistic noise, in whole goals of width `goal`. So
 * a wins with chance logistic(gap − goal/2), and loses with chance logistic(−gap − goal/2).
 */
export function league({
  seed = 1,
  items = 20,
  games = 1200,
  goal = 1,
  home = 0,
  seasons = 6,
} = {}) {
  const random = randomSource(seed);
  const scores = sequence(items, () => random.normal());
  const rows = sequence(games, (game) => {
    const a = random.below(items);
    const b = (a + 1 + random.below(items - 1)) % items;
    const u = random.uniform();
    const gap = scores[a] - scores[b] + home;
    const margin = Math.round((gap + Math.log(u / (1 - u))) / goal) + 0;
    const [win, loss] = [gap, -gap].map((lead) => logistic(lead - goal / 2));
    return {
      ...{ a: `t${a}`, b: `t${b}`, outcome: (1 + Math.sign(margin)) / 2, margin },
      season: Math.floor((seasons * game) / games),
      ...(home !== 0 && { context: { home: 1 } }),
      truth: { win, tie: 1 - win - loss, loss },
    };
  });
  return { scores, rows };
}
