import test from 'ava';
import fc from 'fast-check';
import { CareRankError, Dataset, fit, Model } from '../../lib/index.js';
import { decodeModel, encodeModel } from '../../lib/store/index.js';
import { VERSION } from '../../lib/store/format.js';
import { testBoth } from '../helpers/backends.js';
import { reseal, sampleModel } from './sample.js';

const good = Buffer.from((await sampleModel({ lambda: 'cv' })).toBytes());
const headerEnd = 24 + good.readUInt32LE(12);

function codeOf(bytes) {
  try {
    Model.fromBytes(bytes);
    return 'accepted';
  } catch (error) {
    if (error instanceof CareRankError) return error.code;
    throw error;
  }
}

/** A well-sealed file with some fields of its header replaced. */
function withHeader(changes) {
  const header = { ...JSON.parse(good.toString('utf8', 24, headerEnd)), ...changes };
  const json = Buffer.from(JSON.stringify(header));
  const bytes = Buffer.concat([good.subarray(0, 24), json, good.subarray(headerEnd)]);
  bytes.writeUInt32LE(json.length, 12);
  bytes.writeBigUInt64LE(BigInt(bytes.length), 16);
  return reseal(bytes);
}

test('a file cut at any length is called truncated', (t) => {
  const codes = new Set();
  for (let length = 1; length < good.length; length++) codes.add(codeOf(good.subarray(0, length)));
  t.deepEqual([...codes], ['MODEL_TRUNCATED']);
});

test('a change to any one byte is noticed', (t) => {
  const missed = [...good.keys()].filter(
    (at) => codeOf(good.with(at, good[at] ^ (1 << (at % 8)))) === 'accepted',
  );
  t.deepEqual(missed, []);
  t.throws(() => Model.fromBytes(good.with(-40, 0xff)), {
    code: 'MODEL_DAMAGED',
    message: /checksum/,
  });
  t.throws(() => Model.fromBytes(Buffer.concat([good, Buffer.of(10)])), {
    message: /1 byte after/,
  });
});

test('a newer file says to upgrade, and other things are not models', (t) => {
  t.throws(() => Model.fromBytes(reseal(good.with(8, VERSION + 1))), {
    code: 'MODEL_TOO_NEW',
    message: new RegExp(`version ${VERSION + 1}.*Upgrade`),
  });
  const detached = new ArrayBuffer(8);
  structuredClone(detached, { transfer: [detached] });
  for (const other of [new Uint8Array(), detached, Buffer.from('winner,loser\n')]) {
    t.is(codeOf(other), 'NOT_A_MODEL');
  }
  for (const other of ['a path', undefined, [1, 2]]) t.is(codeOf(other), 'INVALID_OPTION');
});

test('sizes are checked against the file before anything is allocated', (t) => {
  t.is(codeOf(withHeader({})), 'accepted');
  for (const name of ['records', 'textUnits', 'labels', 'crossValidationPoints']) {
    t.throws(() => Model.fromBytes(withHeader({ [name]: 2e9 })), { message: /do not add up/ });
  }
});

test('every field of the header is checked', (t) => {
  for (const name of Object.keys(JSON.parse(good.toString('utf8', 24, headerEnd)))) {
    for (const value of [undefined, null, -1, 0.5, 'text', [null], [{}]]) {
      t.throws(() => Model.fromBytes(withHeader({ [name]: value })), {
        code: 'MODEL_DAMAGED',
        message: new RegExp(`"${name}"`),
      });
    }
  }
});

const FAULTS = [
  [/item that does not exist/, ({ graph }) => (graph.second[5] = graph.itemCount)],
  [/wrong way round/, ({ graph }) => (graph.second[5] = graph.first[5])],
  [/cluster that does not exist/, ({ graph }) => (graph.cluster[5] = graph.clusterCount)],
  [/out of order/, ({ graph }) => graph.cluster.reverse()],
  [/impossible counts/, ({ graph }) => (graph.total[5] = 0)],
  [/impossible counts/, ({ graph }) => (graph.wins[5] = graph.total[5] + 1)],
  [/impossible counts/, ({ graph }) => (graph.squares[5] = -1)],
  [/impossible counts/, ({ graph }) => (graph.squares[5] = NaN)],
  [/weight out of range/, ({ graph }) => (graph.weight[5] = 0)],
  [/bad context/, ({ graph }) => (graph.context[5] = -0)],
  [/totals of item "bee"/, ({ survey }) => (survey.component[1] = 1)],
  [/totals of item "idle"/, ({ survey }) => (survey.component[8] = 0)],
  [/totals of item "ant"/, ({ survey }) => survey.losses[0]++],
  [/totals do not match/, ({ survey }) => survey.componentCount++],
  [/totals do not match/, ({ survey }) => survey.pairCount++],
  [/totals do not match/, ({ survey }) => (survey.comparisonCount = NaN)],
  [/id "ant" twice/, ({ ids }) => (ids[1] = 'ant')],
  [/cluster "rater 0" twice/, ({ clusterLabels }) => (clusterLabels[1] = 'rater 0')],
  [/their encoding/, ({ terms }) => terms.pop()],
  [/score of item/, ({ covariates }) => (covariates.values[5] = Infinity)],
  [/score of item/, (data, { beta }) => (beta[0] = NaN)],
  [/its gamma/, (data, { gamma }) => (gamma[0] = NaN)],
  [/its lambda/, (data, state) => (state.lambda = -1)],
  [/its tau/, (data, state) => (state.tau = Infinity)],
  [/its crossValidation/, (data, state) => (state.crossValidation[0].heldOutLoss = NaN)],
];

test('a file with a right checksum and wrong content is refused with the cause', (t) => {
  for (const [message, spoil] of FAULTS) {
    const saved = decodeModel(good);
    spoil(saved.data, saved.fit);
    t.throws(() => Model.fromBytes(encodeModel(saved)), { code: 'MODEL_DAMAGED', message });
  }
});

test('damage to the teams, categories or raters is refused with the cause', async (t) => {
  const comparisons = [
    { a: ['Ann', 'Bo'], b: 'Cy', outcome: 1, topic: 'prose', judge: 'Di' },
    { a: 'Cy', b: 'Ann', outcome: 0.5, topic: 'verse', judge: 'Ed' },
  ];
  const data = await Dataset.fromRows({ comparisons, category: 'topic', rater: 'judge' });
  const bytes = (await fit(data)).toBytes();
  t.is(codeOf(bytes), 'accepted');
  for (const [message, spoil] of [
    [/do not span their members/, ({ members }) => members.offsets.set([1])],
    [/side 0 has impossible members/, ({ members }) => members.columns.set([3])],
    [/side 0 has impossible members/, ({ members }) => members.offsets.set([0, 0])],
    [/side 1 has impossible members/, ({ members }) => members.columns.set([1, 0], 1)],
    [/side 0 has impossible .* labels/, ({ categories }) => categories.of.set([2])],
    [/side 0 has impossible .* labels/, ({ raters }) => raters.of.set([2])],
    [/side 0 has impossible .* labels/, ({ positions }) => positions.set([2])],
    [/raters are out of order/, ({ raters }) => raters.labels.reverse()],
    [/record 0 names an item that does not exist/, ({ graph }) => graph.second.set([4])],
    [/totals of item/, ({ graph }) => graph.total.set([2])],
  ]) {
    const saved = decodeModel(bytes);
    spoil(saved.data.sides);
    t.throws(() => Model.fromBytes(encodeModel(saved)), { code: 'MODEL_DAMAGED', message });
  }
});

function hasNaN(value) {
  return Number.isNaN(value) || (typeof value === 'object' && Object.values(value).some(hasNaN));
}

testBoth('an altered file with a right checksum gives coded errors or numbers', async (t, run) => {
  const edits = fc.array(fc.noBias(fc.tuple(fc.nat(good.length - 33), fc.nat(255))), {
    minLength: 1,
    maxLength: 2,
  });
  let [accepted, refused] = [0, 0];
  const property = fc.asyncProperty(edits, async (list) => {
    const bytes = reseal(list.reduce((all, [at, value]) => all.with(at, value), good));
    if (codeOf(bytes) !== 'accepted') return void refused++;
    accepted++;
    const model = Model.fromBytes(bytes);
    const results = await Promise.allSettled([
      model.leaderboard({ draws: 32, method: 'debiased', ...run }),
      model.coefficients(run),
      fit(model.dataset, { lambda: 1, maxIterations: 5, warmStart: model, ...run }),
    ]);
    for (const { value, reason } of [{ value: model }, ...results]) {
      if (reason && !(reason instanceof CareRankError)) throw reason;
      if (hasNaN(value)) throw new Error(`NaN in ${JSON.stringify(value)}`);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 200, endOnFailure: true });
  t.true(accepted > 28 && refused > 28);
});
