import { brotliCompressSync, gzipSync } from 'node:zlib';
import test from 'ava';
import { recordsFor, recordsOf } from '../data/inspect.js';
import { file, load, parquet } from '../io/files.js';
import { cappedAt, linuxTest, runProgram } from './child.js';

const rows = Array.from({ length: 70_000 }, (_, k) => ({
  a: `é${k % 13}`,
  b: `b${k % 7}`,
  outcome: (k % 5) / 4,
}));
const column = (name) => rows.map((row) => row[name]);
const columns = { a: column('a'), b: column('b'), outcome: column('outcome') };
const written = (table) => parquet(table, { rowGroupSize: 30_000 });
const good = written(columns);

test('large row groups are decoded on one thread, which outlives errors and then ends', async (t) => {
  const csv = ['a,b,outcome', ...rows.map((row) => Object.values(row).join())].join('\n');
  const files = [
    csv,
    good,
    written({ ...columns, outcome: columns.outcome.with(40_000, 7) }),
    written({ x: columns.a, y: columns.b }),
    Buffer.from(good).fill(0xff, 4, 60),
  ];
  t.deepEqual(
    await runProgram(
      'parquet',
      files.map((content) => file('games', content)),
    ),
    {
      results: [
        'ABORT_ERR',
        'same',
        'same',
        'INVALID_VALUE',
        'UNKNOWN_LAYOUT',
        'INVALID_FILE',
        'same',
      ],
      workers: [1, 2],
    },
  );
});

// Here the library runs from its TypeScript, so the thread's file is missing, as in a bundle.
test('they are decoded in place where the thread cannot start', async (t) => {
  t.deepEqual(recordsOf(await load(good)), recordsFor(rows));
});

test('a row group too large for the heap is a coded error, and reading goes on', async (t) => {
  // Bytes, since a column of text is decoded outside the heap.
  const ids = Array.from({ length: 400_000 }, (_, k) => Buffer.from(`item${k}`));
  const large = parquet(
    { winner: ids, loser: ids.toReversed() },
    { rowGroupSize: ids.length, pageSize: 1e8 },
  );
  const paths = [large, good].map((content) => file('games', content));
  const env = { NODE_OPTIONS: '--max-old-space-size=24' };
  t.deepEqual(await runProgram('read', paths, { env }), ['OUT_OF_MEMORY', rows.length]);
});

linuxTest('under a cap on virtual memory, they are still read', async (t) => {
  t.deepEqual(await runProgram('read', [file('games', good)], cappedAt(2_000_000)), [rows.length]);
});

test('without WebAssembly, the common codecs work and the others are refused', async (t) => {
  // The last is refused before it is decoded, so it need only claim to be Zstandard.
  const compressors = { GZIP: gzipSync, BROTLI: brotliCompressSync, ZSTD: (bytes) => bytes };
  const paths = ['SNAPPY', ...Object.keys(compressors)].map((codec) =>
    file('games', parquet({ winner: ['P', 'Q'], loser: ['Q', 'P'] }, { codec, compressors })),
  );
  const env = { NODE_OPTIONS: '--jitless' };
  t.deepEqual(await runProgram('read', paths, { env }), [2, 2, 2, 'UNSUPPORTED_FORMAT']);
});
