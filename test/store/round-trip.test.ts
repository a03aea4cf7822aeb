import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import test from 'ava';
import fc from 'fast-check';
import { Dataset, fit, Model, simulate } from '../../lib/index.js';
import { decodeModel } from '../../lib/store/index.js';
import { assertClose } from '../helpers/assertions.js';
import { testBoth } from '../helpers/backends.js';
import { answersOf, IDS, newFolder, sampleInput, sampleModel } from './sample.js';

const NEW_ITEM = { size: 3, wild: true, kind: 'z' };

for (const lambda of [0, 'cv', Infinity]) {
  testBoth(`a loaded model answers every call alike at λ = ${lambda}`, async (t, run) => {
    const model = await sampleModel({ lambda, ...run });
    const path = join(newFolder(t), 'model');
    await model.save(path);
    t.deepEqual(new Uint8Array(readFileSync(path)), model.toBytes());
    const expected = await answersOf(model, run);
    const loaded = await Model.load(pathToFileURL(path));
    t.deepEqual(await answersOf(loaded, run), expected);
    t.is(loaded.score(NEW_ITEM), model.score(NEW_ITEM));
    t.is(...[loaded, model].map((each) => each.winProbability('ant', 'bee', { home: 1 })));
  });
}

testBoth('a loaded model is appended to and refitted as the original is', async (t, run) => {
  const model = await sampleModel(run);
  const comparisons = [
    ...sampleInput(0, 120).comparisons,
    { winner: 'new', loser: 'ant', cluster: 'a new rater' },
  ];
  const refitted = async (old) => {
    const data = await old.dataset.append(
      { comparisons, items: [{ id: 'new', ...NEW_ITEM }] },
      run,
    );
    return fit(data, { lambda: 1, warmStart: old, ...run });
  };
  const [original, loaded] = [
    await refitted(model),
    await refitted(Model.fromBytes(model.toBytes())),
  ];
  t.deepEqual(loaded.ids, [...IDS, 'new']);
  t.is(loaded.warnings.find(({ code }) => code === 'SELF_COMPARISONS').rows, 2);
  t.deepEqual(loaded.toBytes(), original.toBytes());
});

test('labels are kept', async (t) => {
  const [comparisons, items] = ['games.csv', 'items.csv'].map((name) => join(newFolder(t), name));
  writeFileSync(comparisons, 'winner,loser\n1,2\n2,1\n1,2\n');
  writeFileSync(items, 'id,title\n1,One\n2,Twö\n');
  const data = await Dataset.fromFiles({ comparisons, items, columns: { label: 'title' } });
  const { labels } = Model.fromBytes((await fit(data, { lambda: 0 })).toBytes()).dataset.source;
  t.deepEqual(Object.fromEntries(labels), { 1: 'One', 2: 'Twö' });
});

test('a model of many pieces and every tile comes back whole', async (t) => {
  const { dataset } = await simulate({ items: 10_000, covariates: 2, comparisons: 300_000 });
  const model = await fit(dataset, { lambda: 5 });
  const path = join(newFolder(t), 'model');
  await model.save(path);
  const loaded = await Model.load(path);
  t.true(Buffer.from(loaded.toBytes()).equals(model.toBytes()));
  t.deepEqual(await loaded.goodnessOfFit({ draws: 32 }), await model.goodnessOfFit({ draws: 32 }));
});

testBoth('whatever can be fitted can be loaded', async (t, run) => {
  const row = fc.record({
    a: fc.nat(40),
    b: fc.nat(40),
    outcome: fc.oneof(fc.constantFrom(0, 0.5, 1), fc.double({ min: 0, max: 1, noNaN: true })),
    count: fc.constantFrom(0, 1, 3, 2 ** 24 + 1, 1e12),
    weight: fc.constantFrom(1, 0.1, 1e-12, 1e12),
    cluster: fc.nat(3),
    context: fc.record({ u: fc.constantFrom(0, -0, 1, -2.5, 1e15) }),
  });
  const base = [0, 1, 2].map((k) => ({ a: k, b: 41, outcome: 1, cluster: k, context: { u: k } }));
  const without = fc.subarray(['count', 'weight', 'cluster', 'context']);
  let fitted = 0;
  const property = fc.asyncProperty(
    fc.array(row, { maxLength: 60 }),
    without,
    async (rows, omitted) => {
      const comparisons = [...base, ...rows].map((full) =>
        Object.fromEntries(Object.entries(full).filter(([name]) => !omitted.includes(name))),
      );
      const data = await Dataset.fromRows({ comparisons }, run);
      const model = await fit(data, { lambda: 0.5, maxIterations: 10, ...run }).catch(() => {});
      if (!model) return;
      fitted++;
      t.deepEqual(Model.fromBytes(model.toBytes()).toBytes(), model.toBytes());
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 32 });
  t.true(fitted > 24);
});

test('a model shares no memory with its bytes, wherever they lie', async (t) => {
  const model = await sampleModel();
  const bytes = model.toBytes();
  const padded = Buffer.concat([Buffer.alloc(3), bytes]);
  const loaded = [Model.fromBytes(padded.subarray(3)), Model.fromBytes(bytes.buffer)];
  for (const column of Object.values(decodeModel(bytes).data.graph).filter(ArrayBuffer.isView)) {
    t.is(column.buffer.byteLength, column.byteLength);
  }
  padded.fill(0xff);
  bytes.fill(0xff);
  for (const each of loaded) t.deepEqual(each.toBytes(), model.toBytes());
});

/** The scores, γ, a new item's score and the standard errors, from the release that saved it. */
const FIGURES_OF_VERSION_1 = [
  0.570300791903, 0.564167716857, 0.664718836655, 0.458229647313, -0.892638826695, -0.0501815486832,
  -0.0371834735552, -0.367457227783, 0.154745082522, 0.277975908073, 0.322119219304, 0.391651113109,
  0.245584877264, 0.360133413936, 0.372812637183, 0.176801762627,
];

// Never regenerate this file: it stands for the models that users have saved.
testBoth(
  'the version 1 file opens with the answers that it gave, and holds its data',
  async (t, run) => {
    const text = readFileSync(new URL('version-1.base64', import.meta.url), 'utf8');
    const old = Model.fromBytes(Buffer.from(text, 'base64'));
    const options = { lambda: old.lambda, tau: old.tau, ...run };
    // The file's release filled in this size from all the items, compared or not.
    const input = sampleInput();
    input.items[IDS.indexOf('cat')].size = Math.exp(1.1163283086466973);
    const fresh = await fit(await Dataset.fromRows(input, run), options);
    t.deepEqual(old.ids, IDS);
    t.deepEqual(old.covariateNames, ['log(size)', 'wild', 'kind=y', 'kind=z']);
    t.like(old.dataset, { comparisonCount: fresh.dataset.comparisonCount, clusterCount: 11 });
    t.deepEqual(old.warnings.find(({ code }) => code === 'IMPUTED').ids, ['cat']);
    t.is(old.dataset.source.labels.get('bee'), 'Bee');
    t.true(old.support.length > 0 && old.crossValidation.length > 0);
    const refitted = await fit(old.dataset, options);
    const figures = async (model) => [
      ...model.scores,
      ...model.gamma,
      model.score(NEW_ITEM),
      ...(await model.coefficients(run)).map((row) => row.standardError),
    ];
    assertClose(t, await figures(old), FIGURES_OF_VERSION_1, 1e-9);
    assertClose(t, await figures(refitted), await figures(fresh), 1e-5);
  },
);
