import { Dataset, fit } from '../../lib/index.js';
import { assertClose } from '../helpers/assertions.js';
import { testBoth } from '../helpers/backends.js';
import { sequence } from '../helpers/dense.js';
import { randomSource } from '../helpers/problems.js';

const ITEMS = 300;

testBoth('a context on a few pairs leaves the likely scores of rankings alone', async (t, run) => {
  const random = randomSource(1);
  const truth = sequence(ITEMS, random.normal);
  const finish = (size) => {
    const entrants = new Set();
    while (entrants.size < size) entrants.add(random.below(ITEMS));
    const forms = [...entrants].map((id) => [
      id,
      truth[id] - Math.log(-Math.log(random.uniform())),
    ]);
    return forms.sort((first, second) => second[1] - first[1]).map(([id]) => id);
  };
  const rankings = sequence(450, () => ({ ranking: finish(4) }));
  const pairs = sequence(40, () => finish(2)).map(([winner, loser]) => ({ winner, loser }));
  const spreadWith = async (rows) => {
    const data = await Dataset.fromRows({ comparisons: [...rankings, ...rows] }, run);
    const likely = await (await fit(data, { tau: 1, ...run })).likelyRanks({ draws: 50, ...run });
    return Math.hypot(...likely.rows.map(({ score }) => score)) / Math.sqrt(likely.rows.length);
  };
  const withContext = pairs.map((pair, k) => ({ ...pair, context: { home: k % 2 ? 1 : -1 } }));
  assertClose(t, await spreadWith(withContext), await spreadWith(pairs), 0.02);
});
