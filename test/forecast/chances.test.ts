import test from 'ava';
import { Dataset, fit, Model } from '../../lib/index.js';
import { splitChance } from '../../lib/model/forecast/calibration.js';
import { assertClose } from '../helpers/assertions.js';
import { sum } from '../helpers/dense.js';
import { logistic } from '../helpers/plain-model.js';
import { league } from './league.js';

test('a chance splits as the threshold model says', (t) => {
  for (const threshold of [0, 0.5, 4]) {
    for (const lead of [-9, -1, 0, 0.3, 6]) {
      const [win, loss] = [logistic(lead - threshold), logistic(-lead - threshold)];
      const split = splitChance((1 + win - loss) / 2, threshold);
      assertClose(t, Object.values(split), [win, 1 - win - loss, loss], 1e-9);
    }
  }
  t.deepEqual(splitChance(1, 2), { win: 1, tie: 0, loss: 0 });
});

for (const pooled of [false, true]) {
  test(`the chance of a tie is near the truth [pooled: ${pooled}]`, async (t) => {
    const { rows } = league({ games: 4000 });
    const model = await fit(await Dataset.fromRows({ comparisons: rows }), { pooled });
    const errors = rows.map(({ a, b, truth }) => Math.abs(model.chances(a, b).tie - truth.tie));
    t.true(sum(errors) / errors.length < 0.03);
    const { win, tie, loss } = model.chances('t1', 't2');
    assertClose(t, [win + tie / 2, win + tie + loss], [model.winProbability('t1', 't2'), 1], 1e-12);
    t.deepEqual(Model.fromBytes(model.toBytes()).chances('t1', 't2'), { win, tie, loss });
  });
}

test('data without ties give none, and data of nothing else give little else', async (t) => {
  const tieOf = async (outcome) => {
    const comparisons = [{ a: 'a', b: 'b', outcome, count: 9 }];
    return (await fit(await Dataset.fromRows({ comparisons }), { pooled: true })).chances('a', 'b')
      .tie;
  };
  t.is(await tieOf(1), 0);
  t.true((await tieOf(0.5)) > 0.99);
});
