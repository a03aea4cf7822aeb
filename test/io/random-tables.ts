/* Seeded tables of comparisons, in every layout of single results and with every kind of extra. */
import { parquetWriteBuffer } from 'hyparquet-writer';
import { Random } from '../../lib/simulate/random.js';
import { file } from './files.js';

const ID_SETS = [
  ['Ann', 'Bo', 'Cy', 'item1234', 'item12345', 'item1234567', 'item12345678', 'item12345679'],
  ['1', '2', '3', '0', '10', '007', '0.5'],
  ['José', '固酪', '👩‍🔧', 'Zoë Tütä-Tiçnémö', 'Zoë Tütä-Tiçnémo', 'Bo, Jr.', 'Ann'],
  ['winner', 'Loser', 'NA', 'tie', 'x', 'w', 'white', 'Total', 'model_x'],
];
const ODD_CELLS = [
  ...['', ' ', ' Ann', 'Ann ', 'Jose\u0301', 'Bo\u00a0', '\ufeffAnn', 'Ann\0', 'new', 'NA', '?'],
  ...['a', 'b', 'B', 'left', 'x', 'tie', '2', '-1', '0,5', '1.000', '0.25', '4-1', 'W', 'winner'],
  ...['2024-02-30T10:00:00Z', '2024-01-31T24:00:00Z', '03/04/2024', '1,234', 'x'.repeat(70)],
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

/** The header, and the cells of each result with a's outcome. A and B stand for the row's own ids. */
const LAYOUTS = [
  ['winner,loser', { '': 1 }],
  ['winner,loser,tie', { false: 1, '0': 1 }],
  ['model_a,model_b,winner', { A: 1, B: 0, draw: 0.5, model_a: 1, model_b: 0 }],
  ['home,away,winner,result', { 'A,': 1, 'B,': 0, ',tie': 0.5, ',': undefined }],
  ['a,b,outcome', { '1': 1, '0': 0, '0.5': 0.5, '0.75': 0.75 }],
  ['p1,p2,result', { '1': 1, '2': 0 }],
  ['white,black,result', { '1-0': 1, '0-1': 0, '1/2-1/2': 0.5, win: 1, '*': undefined }],
  ['home,away,home_score,away_score', { '2,1': 1, '1,12': 0, '11,2': 1, '0,0': 0.5 }],
  ['home,away,result,home_score,away_score', { '1,2,1': 1, '0,1,2': 0, '0.5,1,1': 0.5 }],
  ['a,b,wins_a,wins_b', { '1,0': 1, '0,1': 0, '0.5,0.5': 0.5, ',': undefined }],
  ['home,away,score', { '2-1': 1, '0:3': 0, '1-1': 0.5 }],
];

/** Extras that a layout refuses. */
const CLASHES = [
  ['neutral', 'loser'],
  ['count', 'wins_a'],
];

const DAY = 86_400_000;
const START = Date.UTC(2023, 11, 25);

/** Each draws a cell, with what it means in a row for `fromRows`. */
const EXTRAS = [
  { name: 'count', draw: (below) => below(4), means: (count) => ({ count }) },
  { name: 'weight', draw: (below) => below(100_000) / 64, means: (weight) => ({ weight }) },
  {
    name: 'region',
    options: { columns: { cluster: 'region' } },
    draw: (below) => `région ${below(300)}`,
    means: (cluster) => ({ cluster }),
  },
  {
    name: 'played_at',
    options: { columns: { time: 'played_at' } },
    draw(below) {
      const text = new Date(START + below(9) * DAY + below(DAY)).toISOString();
      return [text, `${text.slice(0, 19)}Z`, `${text.slice(0, 19)}+02:00`, text.slice(0, 10)][
        below(4)
      ];
    },
    means: (text) => ({ time: new Date(text) }),
  },
  {
    name: 'neutral',
    options: { homeAdvantage: true },
    draw: (below) => ['TRUE', 'no'][below(2)],
    means: (text) => ({ context: { home: Number(text === 'no') } }),
  },
  {
    name: 'rest',
    options: { context: ['rest'] },
    draw: (below) => below(9) / 2 - 2,
    means: (rest) => ({ context: { rest } }),
  },
  {
    name: 'league',
    options: { where: 'league!=2,' },
    draw: (below) => ['1', '2', '2.0', '3', ''][below(5)],
    means: (league) => (league === '1' || league === '3' ? {} : { outcome: undefined }),
  },
  { name: 'note', draw: (below) => ['', 'a note'][below(2)], means: () => ({}) },
];

/** With the options to read it by, and the `meanings` of its rows unless it `isOdd`. */
export function drawTable(seed, rowCount, isOdd) {
  const random = new Random(seed);
  const below = (bound) => Math.floor(random.uniform() * bound);
  const pick = (list) => list[below(list.length)];
  const [names, results] = pick(LAYOUTS);
  const ids = isOdd ? pick(ID_SETS) : pick([ID_SETS[0], ID_SETS[2]]);
  const fits = ({ name }) =>
    !CLASHES.some(([extra, part]) => name === extra && names.includes(part));
  const extras = EXTRAS.filter((extra) => fits(extra) && below(3) === 0);
  const header = [...names.split(','), ...extras.map(({ name }) => name)];
  const meanings = [];
  const rows = Array.from({ length: rowCount }, () => {
    const sides = { A: pick(ids), B: pick(ids) };
    const [result, outcome] = pick(Object.entries(results));
    const cells = [sides.A, sides.B, ...(result ? result.split(',') : [])];
    let meaning = { a: sides.A, b: sides.B, outcome };
    for (const { draw, means } of extras) {
      cells.push(draw(below));
      const more = means(cells.at(-1));
      meaning = { ...meaning, ...more, context: { ...meaning.context, ...more.context } };
    }
    if (meaning.outcome !== undefined) meanings.push(meaning);
    return cells.map((cell, k) => String((k > 1 && sides[cell]) || cell));
  });
  // An odd cell comes more than once, since only its second time can be misremembered.
  for (let kinds = isOdd ? below(3) : 0; kinds > 0; kinds--) {
    const cell = pick([...ODD_CELLS, ...ids, '0', '1', '7']);
    const column = below(header.length);
    for (let times = 0; times < 20; times++)
      rows[rowCount - 1 - below(rowCount / 2)][column] = cell;
  }
  const options = extras.reduce(
    (all, { options }) => ({
      ...all,
      ...options,
      columns: { ...all.columns, ...options?.columns },
    }),
    {},
  );
  if (isOdd && below(5) === 0) {
    const items = ids.map((id, k) => JSON.stringify({ id, size: k === 2 ? null : k })).join('\n');
    Object.assign(options, {
      items: file('items.jsonl', items),
      covariates: ['size'],
      missing: 'drop',
    });
  }
  return { header, rows, options, meanings, isOdd, below, pick };
}

function csvOf({ header, rows, isOdd, below, pick }) {
  const delimiter = pick([',', ',', '\t', '|', ...(isOdd ? [';'] : [])]);
  const quotesAll = below(4) === 0;
  const quoted = (cell) => (quotesAll || cell.includes(delimiter) ? `"${cell}"` : cell);
  const lines = [header, ...rows].map((row) => row.map(quoted));
  for (let harms = isOdd ? below(3) : 0; harms > 0; harms--) {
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
  return below(8) > 0 ? text : Buffer.from(`\ufeff${text}`, 'utf16le');
}

function jsonLinesOf({ header, rows, below }) {
  const valueOf = (cell) => (String(Number(cell)) === cell && below(2) ? Number(cell) : cell);
  const objectOf = (row) => Object.fromEntries(row.map((cell, k) => [header[k], valueOf(cell)]));
  return rows.map((row) => JSON.stringify(objectOf(row))).join('\n');
}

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

export const WRITERS = { csv: csvOf, jsonl: jsonLinesOf, parquet: parquetOf };
