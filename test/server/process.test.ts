import test from 'ava';
import { testBoth } from '../helpers/backends.js';
import { cappedAt, linuxTest, runProgram } from './child.js';

linuxTest('fifty jobs share one bounded pool, and leave Node its own', async (t) => {
  const env = { CARE_RANK_THREADS: '3', UV_THREADPOOL_SIZE: '1' };
  t.deepEqual(await runProgram('crowd', [], { env }), {
    threads: 3,
    // The pool's own threads, and its spares.
    added: 3 + 8,
    waiting: 'ABORT_ERR',
    endedEarly: 0,
    codes: ['ABORT_ERR'],
  });
});

test('the collector knows of native memory, which dispose, collection or an abort frees', async (t) => {
  const { built, heldByModel, ...freed } = await runProgram('memory');
  // Two indexes and three counts, of four bytes each.
  t.true(built >= 20 && heldByModel >= 20, `${built} and ${heldByModel}`);
  for (const [step, bytes] of Object.entries(freed)) t.true(bytes < 2, `${step}: ${bytes}`);
});

testBoth(
  'under a memory cap, failed allocations are coded errors and work goes on',
  async (t, run) => {
    const kilobytes = '4000000';
    const code = 'OUT_OF_MEMORY';
    t.deepEqual(await runProgram('capped', [run.backend, kilobytes], cappedAt(kilobytes)), {
      codes: { simulate: code, fromArrays: code, borrowed: code, dense: code },
      after: true,
    });
  },
  linuxTest,
);

test('importing loads only a heap and the edit distance, and ranking adds the addon finder', async (t) => {
  const { imported, ranked, read } = await runProgram('import');
  t.deepEqual(imported, ['flatqueue', 'leven']);
  t.deepEqual(ranked, ['flatqueue', 'leven', 'node-gyp-build']);
  t.true(read.includes('io') && read.includes('papaparse'));
  t.false(read.includes('report') || read.includes('hyparquet'));
});
