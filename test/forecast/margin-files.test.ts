import { Readable } from 'node:stream';
import test from 'ava';
import { leaseDataset } from '../../lib/data/dataset.js';
import { Dataset } from '../../lib/index.js';

const read = (lines, options = {}) =>
  Dataset.fromFiles({ comparisons: Readable.from([lines.join('\n')]), ...options });
const graphOf = (dataset) => leaseDataset(dataset).state.graph;

const GAMES = [
  { a: 'Ann', b: 'Bo', margin: 3 },
  { a: 'Bo', b: 'Cy', margin: -2 },
  { a: 'Cy', b: 'Ann', margin: 0 },
  { a: 'Di', b: 'Ann', margin: 2 },
];
const withCells = (header, cells) => [
  header,
  ...GAMES.map(({ a, b }, k) => `${a},${b},${cells[k]}`),
];

const FILES = {
  'two columns of scores': [
    withCells('home,away,home_score,away_score', ['4,1', '0,2', '1,1', '7,5']),
  ],
  'scores beside a result': [
    withCells('home,away,result,home_goals,away_goals', ['H,4,1', 'A,0,2', 'D,1,1', 'H,7,5']),
  ],
  'one column of scores': [withCells('a,b,score', ['4-1', '0-2', '1-1', '7:5'])],
  signs: [withCells('model_a,model_b,verdict', ['[[A>>B]]', 'B>A', 'A=B', 'B<A'])],
  words: [
    withCells('left,right,winner', ['left is much better', 'right better', 'tie', 'left_better']),
  ],
  'a lead alone': [withCells('a,b,lead', [3, -2, 0, 2]), { columns: { margin: 'lead' } }],
  'a size beside a winner': [
    withCells('a,b,winner,by', ['Ann,3', 'Cy,2', 'tie,0', 'Di,2']),
    { columns: { margin: 'by' } },
  ],
};

for (const [name, [lines, options = { margins: true }]] of Object.entries(FILES)) {
  test(`margins are read from ${name}`, async (t) => {
    const expected = await Dataset.fromRows({ comparisons: GAMES, margin: 'margin' });
    t.deepEqual(graphOf(await read(lines, options)), graphOf(expected));
  });
}

test('sets give the lead in games, and a retirement gives none', async (t) => {
  const lines = [
    'winner,loser,score',
    'Ann,Bo,6-4 7-6(3)',
    'Bo,Cy,7-6(1) 0-6 7-6(9)',
    'Cy,Di,2-6 6-3 [10-8]',
    'Di,Ed,1-6 0-1 RET',
    'Ed,Ann,"15-21, 10-21"',
  ];
  const comparisons = [3, -4, 0, undefined, 17].map((margin, k) => {
    const [winner, loser] = lines[k + 1].split(',');
    return { winner, loser, margin };
  });
  const expected = await Dataset.fromRows({ comparisons, margin: 'margin' });
  t.deepEqual(graphOf(await read(lines, { margins: true })), graphOf(expected));
});

test('margins go with a home advantage', async (t) => {
  const [lines] = FILES['two columns of scores'];
  const comparisons = GAMES.map((game) => ({ ...game, context: { home: 1 } }));
  const expected = await Dataset.fromRows({ comparisons, margin: 'margin' });
  t.deepEqual(
    graphOf(await read(lines, { margins: true, homeAdvantage: true })),
    graphOf(expected),
  );
});

test('margins are offered where there are scores, and refused where there are none', async (t) => {
  const offers = async (lines) =>
    (await read(lines)).source.description.some((line) => line.includes('--margins'));
  t.true(await offers(FILES['one column of scores'][0]));
  t.true(await offers(['winner,loser,score', 'Ann,Bo,6-4 6-1']));
  const chess = ['white,black,result', 'Ann,Bo,1-0', 'Bo,Cy,0-1'];
  t.false(await offers(chess));
  for (const lines of [chess, ['a,b,wins_a,wins_b', 'Ann,Bo,3,1']])
    await t.throwsAsync(read(lines, { margins: true }), { code: 'UNKNOWN_COLUMN' });
});
