import { Dataset } from '../../lib/index.js';
import { sequence } from '../helpers/dense.js';
import { logistic } from '../helpers/plain-model.js';
import { randomSource } from '../helpers/problems.js';

/** `raters` lists each one's { care, bias, votes }. Sides have `size` items. */
export function simulatedVotes({ items, raters, categories = 1, taste = 0, size = 1, seed = 1 }) {
  const random = randomSource(seed);
  const levels = sequence(items, () => 1.2 * random.normal());
  const scores = sequence(categories, () => levels.map((level) => level + 0.6 * random.normal()));
  return raters.flatMap(({ care = 1, bias = 0, votes = 100 }, rater) => {
    const tastes = sequence(items, () => taste * random.normal());
    return sequence(votes, (vote) => {
      const category = random.below(categories);
      const players = new Set<number>();
      while (players.size < 2 * size) players.add(random.below(items));
      let margin = bias;
      [...players].forEach((item, k) => {
        margin += (k < size ? 1 : -1) * (care * scores[category][item] + tastes[item]);
      });
      const ids = [...players].map((item) => `i${item}`);
      const [a, b] = size === 1 ? ids : [ids.slice(0, size), ids.slice(size)];
      const outcome = Number(random.uniform() < logistic(margin));
      return { a, b, outcome, topic: `c${category}`, judge: `r${rater}`, season: vote % 3 };
    });
  });
}

export const BOTH = { category: 'topic', rater: 'judge' };

export const datasetOf = (comparisons, fields = BOTH, run = {}) =>
  Dataset.fromRows({ comparisons, ...fields }, run);
