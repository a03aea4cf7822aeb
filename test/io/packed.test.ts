/* The quick readers must give exactly what the general ones give, errors included. */
import { readFileSync } from 'node:fs';
import test from 'ava';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { Workspace } from '../../lib/data/workspace.js';
import { stateFromFiles } from '../../lib/io/from-files.js';
import { Collector } from '../../lib/data/rows/collector.js';
import { Random } from '../../lib/simulate/random.js';
import { copyTo } from './duckdb.js';
import { file } from './files.js';

const RUNS = Number(process.env.CARE_RANK_FUZZ_RUNS ?? 40);

let quickRows = 0;
const { addKnown } = Collector.prototype;
Collector.prototype.addKnown = function (...row) {
  quickRows++;
  addKnown.apply(this, row);
};

async function resultOf(input, packs) {
  const description = [];
  try {
    const { ids, graph, inputWarnings } = await Workspace.run({ backend: 'js' }, (space) =>
      stateFromFiles({ ...input, packs }, space, description),
    );
    const columns = Object.entries(graph).map(([name, value]) => `${name} ${value}`);
    return { ids, columns, inputWarnings, description };
  } catch ({ code, message }) {
    return { code, message };
  }
}

/** Also says whether the file was read, and in part by the quick reader. */
async function compare(t, input, seed) {
  const before = quickRows;
  const general = await resultOf(input, false);
  t.is(quickRows, before);
  t.deepEqual(await resultOf(input, true), general, `seed ${seed}`);
  return quickRows > before && !general.code;
}

const ID_SETS = [
  ['Ann', 'Bo', 'Cy', 'item1234', 'item12345', 'item1234567', 'item12345678', 'item12345679'],
  ['1', '2', '3', '0', '10', '007', '0.5'],
  ['José', '固酪', '👩‍🔧', 'Zoë Tütä-Tiçnémö', 'Zoë Tütä-Tiçnémo', 'Bo, Jr.', 'Ann'],
  ['winner', 'Loser', 'NA', 'tie', 'x', 'w', 'white', 'Total', 'model_x'],
];
const ODD_CELLS = [
  ...['', ' ', ' Ann', 'Ann ', 'Jose\u0301', 'Bo\u00a0', '\ufeffAnn', 'Ann\0', 'new', 'NA', '?'],
  ...['a', 'b', 'B', 'left', 'x', 'tie', '2', '-1', '0,5', '1.000', '0.25', '4-1', 'W', 'winner'],
];
const BROKEN_CELLS = [
  '"',
  'A"nn',
  '"A""nn"',
  '"A\nnn"',
  '"Ann" ',
  ' "Ann"',
  '"A\\"nn"',
  '\\',
  ',',
  '\n',
  '\r',
];
const LAYOUTS = [
  [['winner', 'loser']],
  [['winner', 'loser']],
  [
    ['model_a', 'model_b', 'winner'],
    ['A', 'B', 'tie', 'model_a', 'model_b'],
  ],
  [
    ['home', 'away', 'winner'],
    ['A', 'B', 'B', 'draw', ''],
  ],
  [
    ['a', 'b', 'outcome'],
    ['1', '0', '0.5', '0.75'],
  ],
  [
    ['p1', 'p2', 'result'],
    ['1', '1', '1', '1', '2'],
  ],
  [
    ['white', 'black', 'result'],
    ['1-0', '0-1', '1/2-1/2', 'win', 'A'],
  ],
];

/** A header and rows, with the means to draw more. A and B stand for the row's own ids. */
function drawTable(seed, rowCount) {
  const random = new Random(seed);
  const below = (bound) => Math.floor(random.uniform() * bound);
  const pick = (list) => list[below(list.length)];
  const [names, results] = pick(LAYOUTS);
  const ids = pick(ID_SETS);
  const hasNote = below(3) === 0;
  const rows = Array.from({ length: rowCount }, () => {
    const sides = { A: pick(ids), B: pick(ids) };
    const result = results ? [pick(results)].map((text) => sides[text] ?? text) : [];
    return [sides.A, sides.B, ...result, ...(hasNote ? [pick(['', 'a note'])] : [])];
  });
  // An odd cell comes more than once, since only its second time can be misremembered.
  for (let kinds = below(3); kinds > 0; kinds--) {
    const cell = pick(ODD_CELLS);
    const column = below(names.length);
    for (let times = 0; times < 20; times++)
      rows[rowCount - 1 - below(rowCount / 2)][column] = cell;
  }
  const header = hasNote ? [...names, 'note'] : names;
  return { header, rows, ids, below, pick };
}

function itemsOptions({ ids, below }) {
  if (below(5) > 0) return {};
  const items = ids.map((id, k) => JSON.stringify({ id, size: k === 2 ? null : k })).join('\n');
  return { items: file('items.jsonl', items), covariates: ['size'], missing: 'drop' };
}

test.serial('delimited text', async (t) => {
  let quickFiles = 0;
  for (let seed = 1; seed <= RUNS; seed++) {
    const table = drawTable(seed, 16_000);
    const { header, rows, below, pick } = table;
    const delimiter = pick([',', ',', ';', '\t', '|']);
    const quotesAll = below(4) === 0;
    const quoted = (cell) => (quotesAll || cell.includes(delimiter) ? `"${cell}"` : cell);
    const lines = [header, ...rows].map((row) => row.map(quoted));
    for (let harms = below(3); harms > 0; harms--) {
      const at = lines.length - 1 - below(lines.length / 2);
      pick([
        () => (lines[at][below(header.length)] = pick(BROKEN_CELLS)),
        () => (lines[at] = pick([header, header.toReversed(), [], header.map(() => '')])),
        () => (lines[at] = header.map((name) => ` ${name.toUpperCase()}`)),
        () => lines[at].push(pick(['', 'more'])),
        () => lines[at].pop(),
      ])();
    }
    const lineEnd = pick(['\n', '\r\n']);
    const text = lines.map((line) => line.join(delimiter)).join(lineEnd) + pick(['', lineEnd]);
    const bytes = below(8) > 0 ? text : Buffer.from(`\ufeff${text}`, 'utf16le');
    const input = { comparisons: file('games.csv', bytes), ...itemsOptions(table) };
    if (await compare(t, input, seed)) quickFiles++;
  }
  t.true(quickFiles > RUNS / 4, `only ${quickFiles} files took the quick way`);
});

function parquetOf({ header, rows, below, pick }) {
  const columnData = header.map((name, k) => {
    const isNumbers = below(2) && rows.every((row) => Number.isFinite(Number(row[k])));
    const blank = isNumbers || below(2) ? null : '';
    const data = rows.map(({ [k]: cell }) =>
      cell === '' ? blank : isNumbers ? Number(cell) : cell,
    );
    const nullable = data.includes(null) || below(2) === 0;
    return {
      name,
      data,
      nullable,
      type: isNumbers ? 'DOUBLE' : 'STRING',
      encoding: pick([undefined, 'PLAIN']),
    };
  });
  const options = { rowGroupSize: pick([700, 5000]), codec: pick(['SNAPPY', 'UNCOMPRESSED']) };
  return Buffer.from(parquetWriteBuffer({ columnData, ...options }));
}

test.serial('Parquet, whole and damaged', async (t) => {
  let quickFiles = 0;
  for (let seed = 1; seed <= RUNS; seed++) {
    const table = drawTable(seed, 5000);
    const { below } = table;
    const bytes = parquetOf(table);
    if (below(4) === 0) bytes[4 + below(0.8 * bytes.length)] ^= 1 << below(8);
    const input = { comparisons: file('games.parquet', bytes), ...itemsOptions(table) };
    if (await compare(t, input, seed)) quickFiles++;
  }
  t.true(quickFiles > RUNS / 4, `only ${quickFiles} files took the quick way`);
});

test.serial("DuckDB's encodings, codecs and folders", async (t) => {
  const query = `SELECT 'é' || hash(i) % 900 AS a, 'é' || hash(i + 0.5) % 900 AS b, i % 2 AS part,
    CASE WHEN i % 50 > 0 THEN ['left', 'right', 'tie'][1 + i % 3] END AS winner FROM range(6000) r(i)`;
  const ways = [
    '',
    ', DICTIONARY_SIZE_LIMIT 0',
    ', PARQUET_VERSION v2',
    ', COMPRESSION zstd',
    ', PARTITION_BY part',
  ];
  for (const way of ways) {
    const comparisons = await copyTo('games.parquet', query, `FORMAT parquet${way}`);
    await compare(t, { comparisons }, way);
    if (way.includes('PARTITION')) continue;
    const whole = readFileSync(comparisons);
    for (let seed = 1; seed <= RUNS / 6; seed++) {
      const bytes = Buffer.from(whole);
      bytes[4 + Math.floor(new Random(seed).uniform() * 0.9 * bytes.length)] ^= 1 << (seed % 8);
      await compare(t, { comparisons: file('games.parquet', bytes) }, `${seed}${way}`);
    }
  }
});
