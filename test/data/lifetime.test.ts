import { PassThrough } from 'node:stream';
import test from 'ava';
import { Dataset, datasetOf, leaseDataset } from '../../lib/data/dataset.js';
import { testBoth } from '../helpers/backends.js';
import { games, refuses, stateOf } from './inspect.js';

const comparisons = games('A>B B>C');

function* endless(onClose = () => {}) {
  try {
    for (let row = 0; ; row++) yield { winner: row % 5, loser: 5 + (row % 7) };
  } finally {
    onClose();
  }
}

test('frees the graph with its last holder, and not before', async (t) => {
  const data = await Dataset.fromRows({ comparisons, backend: 'native' });
  const held = leaseDataset(data);
  const twin = datasetOf(held.state);
  data.dispose();
  data.dispose();
  held.release();
  held.release();
  t.is(held.state.graph.first.length, 2);
  twin[Symbol.dispose]();
  t.is(held.state.graph.first.length, 0);
  t.throws(() => datasetOf(held.state), { code: 'DISPOSED' });
});

testBoth('finishes a call in flight when disposed, and refuses later ones', async (t, run) => {
  const data = await Dataset.fromRows({ comparisons }, run);
  const appending = data.append({ comparisons }, run);
  data.dispose();
  t.is((await appending).comparisonCount, 4);
  t.like(data, { ids: ['A', 'B', 'C'], warnings: [{ code: 'UNBEATEN' }] });
  await refuses(t, data.append({ comparisons }, run), 'DISPOSED');
});

test('leases only a Dataset', (t) => {
  for (const other of [undefined, 3, {}, Object.create(Dataset.prototype)]) {
    t.throws(() => leaseDataset(other), { code: 'INVALID_OPTION' });
  }
  t.throws(() => leaseDataset(Promise.resolve()), { message: /await/ });
});

test('shows only copies of its warnings', async (t) => {
  const items = [{ id: 'A', v: 1 }, { id: 'B', v: 2 }, { id: 'C' }];
  const options = { comparisons, items, covariates: ['v'], missing: 'mean', backend: 'js' };
  const data = await Dataset.fromRows(options);
  data.warnings[0].ids.pop();
  t.deepEqual(stateOf(data).inputWarnings[0].ids, ['C']);
});

testBoth('lets a timer abort an endless source, and closes it', async (t, run) => {
  const controller = new AbortController();
  setTimeout(() => controller.abort(), 50);
  let rows;
  const closed = new Promise((resolve) => (rows = endless(resolve)));
  const building = Dataset.fromRows({ comparisons: rows, signal: controller.signal }, run);
  await t.throwsAsync(building, { name: 'AbortError' });
  await closed;
});

testBoth('aborts while a source is stalled, and before starting', async (t, run) => {
  const controller = new AbortController();
  async function* stalled() {
    yield comparisons[0];
    controller.abort();
    await new Promise(() => {});
  }
  const options = { signal: controller.signal, ...run };
  await refuses(t, Dataset.fromRows({ comparisons: stalled() }, options), 'ABORT_ERR');
  await refuses(t, Dataset.fromArrays({ itemCount: 2, a: [0], b: [1] }, options), 'ABORT_ERR');
});

testBoth('reports progress, and rejects with what a callback or source throws', async (t, run) => {
  const failure = new Error('enough');
  const onProgress = ({ stage, done, total }) => {
    t.is(stage, 'reading comparisons');
    t.true(done <= total);
    if (done > 0) throw failure;
  };
  await t.throwsAsync(Dataset.fromRows({ comparisons: endless(), onProgress }, run), {
    is: failure,
  });
  function* failing() {
    yield* comparisons;
    throw failure;
  }
  await t.throwsAsync(Dataset.fromRows({ comparisons: failing() }, run), { is: failure });
});

test('rejects with the error of a stream that fails before its turn', async (t) => {
  const failure = new Error('connection lost');
  const rows = new PassThrough({ objectMode: true });
  async function* items() {
    await new Promise((resolve) => rows.destroy(failure).on('close', resolve));
    yield* [{ id: 'A' }, { id: 'B' }];
  }
  const building = Dataset.fromRows({ comparisons: rows, items: items(), backend: 'js' });
  await t.throwsAsync(building, { is: failure });
});
