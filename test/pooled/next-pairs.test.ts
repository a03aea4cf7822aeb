import { assertClose } from '../helpers/assertions.js';
import { testBoth } from '../helpers/backends.js';
import { sequence } from '../helpers/dense.js';
import { fitInput, randomInput, withIdleItems } from '../helpers/problems.js';

const keyOf = ({ a, b }) => [a, b].sort().join(' ');
const sidesOf = (pairs) => pairs.flatMap(({ a, b }) => [a, b]);
const input = randomInput({ items: 60, rows: 1500, spread: 1 });

for (const [name, data, options] of [
  ['sparse', input, { lambda: 2 }],
  ['pooled', input, { pooled: true }],
  ['drifting', { ...input, time: input.a.map((_, row) => row % 4) }, { drift: 0.2 }],
]) {
  testBoth(`a ${name} model's pairs keep to every limit, and follow the seed`, async (t, run) => {
    const model = await fitInput(data, { ...options, ...run });
    const exclude = await model.nextPairs({ count: 20, ...run });
    const among = sequence(40, String);
    const request = { count: 30, among, exclude, maxPerItem: 2, ...run };
    const pairs = await model.nextPairs(request);
    t.is(new Set([...pairs, ...exclude].map(keyOf)).size, 50);
    const sides = sidesOf(pairs);
    t.true(
      sides.every((id) => among.includes(id) && sides.filter((other) => other === id).length <= 2),
    );
    for (const { a, b, winProbability } of pairs)
      assertClose(t, winProbability, model.winProbability(a, b), 1e-12);
    t.deepEqual(await model.nextPairs(request), pairs);
    t.notDeepEqual(await model.nextPairs({ ...request, seed: 2 }), pairs);
  });
}

testBoth('the favourite is on either side as often', async (t, run) => {
  const model = await fitInput(input, { pooled: true, ...run });
  const pairs = await model.nextPairs({ count: 900, ...run });
  // Within four standard deviations of a fair coin.
  assertClose(t, pairs.filter((pair) => pair.winProbability > 0.5).length - 450, 0, 60);
});

testBoth('aiming at the top spends the pairs near its edge', async (t, run) => {
  const model = await fitInput(input, { pooled: true, ...run });
  const order = (await model.likelyRanks(run)).rows.map((row) => row.id);
  const ranksPaired = async (k) =>
    sidesOf(await model.nextPairs({ count: 30, k, ...run })).map((id) => order.indexOf(id) + 1);
  t.true((await ranksPaired(5)).filter((rank) => rank <= 15).length > 0.9 * 60);
  t.true((await ranksPaired(undefined)).some((rank) => rank > 45));
});

testBoth('items never compared get their turn', async (t, run) => {
  const model = await fitInput(withIdleItems(input, 4), { pooled: true, ...run });
  for (const k of [undefined, 3]) {
    const sides = sidesOf(await model.nextPairs({ count: 20, k, ...run }));
    t.deepEqual(
      ['60', '61', '62', '63'].filter((id) => !sides.includes(id)),
      [],
    );
  }
});

testBoth(
  'groups that have not met are linked, and no more pairs come than exist',
  async (t, run) => {
    const apart = { itemCount: 4, a: [0, 0, 2, 2], b: [1, 1, 3, 3], outcome: [1, 0, 1, 0] };
    const model = await fitInput(apart, { pooled: true, ...run });
    const [{ a, b }] = await model.nextPairs({ count: 1, ...run });
    t.not(a < 2, b < 2);
    const all = await model.nextPairs({ count: 100, ...run });
    t.deepEqual(all.map(keyOf).sort(), ['0 1', '0 2', '0 3', '1 2', '1 3', '2 3']);
    t.deepEqual(await model.nextPairs({ count: 5, among: [2], ...run }), []);
  },
);

testBoth('a bad request for pairs is a coded error', async (t, run) => {
  const model = await fitInput(input, { pooled: true, ...run });
  for (const request of [{}, { count: -1 }, { count: 1, k: 0 }, { count: 1, exclude: [[1]] }]) {
    await t.throwsAsync(model.nextPairs({ ...request, ...run }), { code: 'INVALID_OPTION' });
  }
  await t.throwsAsync(model.nextPairs({ count: 1, exclude: [[1, 'nobody']], ...run }), {
    code: 'UNKNOWN_ITEM',
  });
});
