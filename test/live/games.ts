import { Random } from '../../lib/simulate/random.js';

export const logistic = (x) => 1 / (1 + Math.exp(-x));

/** Games among players whose scores run from −1.5 to 1.5, one a day. */
export function games(count, players, seed = 1) {
  const random = new Random(seed);
  return Array.from({ length: count }, (_, day) => {
    const a = random.below(players);
    const b = (a + 1 + random.below(players - 1)) % players;
    const outcome = Number(random.uniform() < logistic((3 * (a - b)) / players));
    return { a: `p${a}`, b: `p${b}`, outcome, time: new Date(Date.UTC(2020, 0, 1 + day)) };
  });
}
