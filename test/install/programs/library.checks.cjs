// Run by Jest, whose tests live in another realm than Node's own modules and the addon.
/* global expect, test */
const { createReadStream } = require('node:fs');
const { pathToFileURL } = require('node:url');

module.exports = ({ CareRankError, Dataset, fit, Model }) => {
  const example = { comparisons: 'comparisons.csv', items: 'items.csv', covariates: ['x1', 'x2'] };

  async function expectCode(promise, code) {
    await expect(promise).rejects.toBeInstanceOf(CareRankError);
    await expect(promise).rejects.toMatchObject({ code });
  }

  test('ranks natively, and JavaScript agrees on the same Dataset', async () => {
    const data = await Dataset.fromFiles(example);
    const native = await fit(data);
    const js = await fit(data, { backend: 'js' });
    expect(native.summary.backend).toBe('native');
    expect(js.beta[0]).toBeCloseTo(native.beta[0], 4);
    expect(await native.leaderboard({ top: 3 })).toHaveLength(3);
  });

  test('reads streams, URLs and Parquet', async () => {
    const counts = [];
    for (const comparisons of [
      createReadStream('comparisons.csv'),
      pathToFileURL('comparisons.csv'),
    ]) {
      counts.push((await Dataset.fromFiles({ comparisons })).comparisonCount);
    }
    expect(counts[0]).toBe(counts[1]);
    expect((await Dataset.fromFiles({ comparisons: 'games.parquet' })).comparisonCount).toBe(30000);
  });

  test('saves and loads', async () => {
    const model = await fit(await Dataset.fromFiles(example), { lambda: 2 });
    const path = `jest-${process.pid}.care`;
    await model.save(path);
    expect([...(await Model.load(path)).scores]).toEqual([...model.scores]);
    expect(Model.fromBytes(model.toBytes()).ids).toEqual(model.ids);
    await expectCode(model.save('nope/model'), 'FILE_UNWRITABLE');
  });

  test('failures are coded', async () => {
    await expectCode(Model.load('nope'), 'FILE_NOT_FOUND');
    await expectCode(Dataset.fromFiles({ comparisons: 'nope' }), 'FILE_NOT_FOUND');
    await expectCode(Dataset.fromFiles({ ...example, signal: AbortSignal.abort() }), 'ABORT_ERR');
  });
};
