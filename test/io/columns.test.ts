/* Recognising cells by their bytes must change nothing, errors included. */
import { readFileSync } from 'node:fs';
import test from 'ava';
import { compressors } from 'hyparquet-compressors';
import { NOT_FOUND } from '../../lib/data/names/name-table.js';
import { Registry } from '../../lib/data/names/names.js';
import { Dataset } from '../../lib/index.js';
import { Memory } from '../../lib/io/columns/memory.js';
import { Grid } from '../../lib/io/formats/grid.js';
import { rowParser } from '../../lib/io/formats/csv/csv.js';
import { splitPlain } from '../../lib/io/formats/csv/plain.js';
import { batchesOf } from '../../lib/io/formats/parquet/parquet.js';
import { openScan } from '../../lib/io/formats/parquet/groups.js';
import { readTextColumn } from '../../lib/io/formats/parquet/text-column.js';
import { rowsOf } from '../../lib/io/table.js';
import { Random } from '../../lib/simulate/random.js';
import { stateOf } from '../data/inspect.js';
import { copyTo } from './duckdb.js';
import { file } from './files.js';
import { drawTable, WRITERS } from './random-tables.js';

const RUNS = Number(process.env.CARE_RANK_FUZZ_RUNS ?? 8);
/** Enough for several batches. */
const ROWS = { csv: 8000, jsonl: 2000, parquet: 3000 };

function recordsOf(data) {
  const { ids, graph, clusterLabels, contextNames } = stateOf(data);
  const columns = Object.entries(graph).map(([name, value]) => `${name} ${value}`);
  return { ids, columns: columns.sort(), clusterLabels, contextNames };
}

function resultOf(input) {
  return Dataset.fromFiles(input).then(
    (data) => ({
      ...recordsOf(data),
      warnings: data.warnings,
      description: data.source.description,
    }),
    ({ code, message }) => ({ code, message }),
  );
}

async function withMethods(replacements, work) {
  const originals = replacements.map(([type, name]) => [type, name, type.prototype[name]]);
  const install = (methods) => methods.forEach(([type, name, to]) => (type.prototype[name] = to));
  install(replacements);
  return work().finally(() => install(originals));
}

/** Every line is checked, and every cell of every row is interpreted anew. */
const FORGETFUL = [
  [Grid, 'isSurelyData', () => false],
  [Registry, 'findAgain', (_cells, found) => found.fill(NOT_FOUND)],
  [Memory, 'recall', () => undefined],
  [Memory, 'keep', (meaning) => meaning],
];

for (const [format, write] of Object.entries(WRITERS)) {
  const inputOf = (table) => ({
    comparisons: file(`games.${format}`, write(table)),
    ...table.options,
  });

  test.serial(`${format} gives the rows that it was written from`, async (t) => {
    for (let seed = 1; seed <= RUNS; seed++) {
      const table = drawTable(seed, ROWS[format], false);
      const time = table.options.columns?.time && 'time';
      t.deepEqual(
        recordsOf(await Dataset.fromFiles(inputOf(table))),
        recordsOf(await Dataset.fromRows({ comparisons: table.meanings, time })),
        `seed ${seed}`,
      );
    }
  });

  test.serial(`odd and broken ${format} reads as it does cell by cell`, async (t) => {
    let whole = 0;
    for (let seed = 1; seed <= 2 * RUNS; seed++) {
      const input = inputOf(drawTable(seed, ROWS[format], true));
      const expected = await withMethods(FORGETFUL, () => resultOf(input));
      t.deepEqual(await resultOf(input), expected, `seed ${seed}`);
      if (!expected.code) whole++;
    }
    t.true(whole > RUNS / 3, `only ${whole} files could be read`);
  });
}

test('plain text is split as Papa Parse splits it', (t) => {
  const random = new Random(1);
  const pieces = ['a', 'é', '😀', '\ud83d', ' ', '\\', '"', '"b,c"', '""', ',', ',', '\n'];
  let compared = 0;
  for (let run = 0; run < 20_000; run++) {
    const drawn = Array.from(
      { length: random.below(9) },
      () => pieces[random.below(pieces.length)],
    );
    const text = `${drawn.join('')}\n`;
    const plain = splitPlain(text, ',', 1);
    if (!plain) continue;
    const { data, errors } = rowParser(',')(text);
    if (errors.length > 0 || JSON.stringify(rowsOf(plain)) !== JSON.stringify(data)) t.fail(text);
    compared++;
  }
  t.true(compared > 2000);
});

test.serial('most cells of a log are never interpreted', async (t) => {
  const lines = Array.from({ length: 50_000 }, (_, k) =>
    [`p${k % 7}`, `q${k % 11}`, k % 3, k % 4, 1 + (k % 5), `2024-01-1${k % 9}`].join(),
  );
  const comparisons = file('log.csv', ['a,b,score_a,score_b,count,day', ...lines].join('\n'));
  const { keep } = Memory.prototype;
  let interpreted = 0;
  function counting(meaning) {
    interpreted++;
    return keep.call(this, meaning);
  }
  const data = await withMethods([[Memory, 'keep', counting]], () =>
    Dataset.fromFiles({ comparisons, columns: { time: 'day' }, where: 'score_a!=0' }),
  );
  t.is(data.ids.length, 18);
  t.true(interpreted < lines.length / 5, `${interpreted} cells`);
});

test.serial('times that never repeat are read all the same', async (t) => {
  const rows = Array.from({ length: 80_000 }, (_, k) => ({
    winner: `p${k % 7}`,
    loser: `q${k % 11}`,
    time: new Date(1.7e12 + 7919 * k),
  }));
  const lines = rows.map(({ winner, loser, time }) => `${winner},${loser},${time.toISOString()}`);
  const comparisons = file('log.csv', ['winner,loser,at', ...lines].join('\n'));
  t.deepEqual(
    recordsOf(await Dataset.fromFiles({ comparisons, columns: { time: 'at' } })),
    recordsOf(await Dataset.fromRows({ comparisons: rows, time: 'time' })),
  );
});

test.serial("text from Parquet's pages is what hyparquet decodes, whole or damaged", async (t) => {
  const query = `SELECT CASE WHEN i % 50 > 0 THEN 'é' || hash(i) % 900 END AS id FROM range(6000) r(i)`;
  const ways = ['', ', DICTIONARY_SIZE_LIMIT 0', ', PARQUET_VERSION v2', ', COMPRESSION zstd'];
  let compared = 0;
  for (const way of ways) {
    const whole = readFileSync(await copyTo('ids.parquet', query, `FORMAT parquet${way}`));
    for (let seed = 0; seed <= RUNS / 2; seed++) {
      const bytes = Buffer.from(whole);
      const at = 4 + Math.floor(new Random(seed).uniform() * 0.9 * bytes.length);
      if (seed > 0) bytes[at] ^= 1 << (seed % 8);
      const scan = await openScan(file('ids.parquet', bytes), compressors);
      const column = await readTextColumn(scan, 0, 'id').catch(() => undefined);
      if (!column) continue;
      const texts = [...batchesOf([column], [0], 6000)].flatMap(rowsOf).flat();
      t.deepEqual(texts, await scan.readColumn({ column: 'id', rowStart: 0, rowEnd: 6000 }));
      compared++;
    }
  }
  t.true(compared >= ways.length);
});
