import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { strFromU8, unzipSync } from 'fflate';
import { Dataset, fit, Model, rank } from '../../lib/index.js';
import { assertClose } from '../helpers/assertions.js';
import { testBoth } from '../helpers/backends.js';
import { sharedPath, sharedTest } from '../helpers/shared.js';
import {
  EXAMPLE,
  EXAMPLE_COMPARISONS,
  EXAMPLE_ITEMS,
  temporaryFile,
  temporaryFolder,
} from './harness.js';
import { command, json, output } from './run.js';
import { seasonsFile } from './seasons.js';

const UNPENALISED = ['--lambda', 0, '--tau', 0];
const SEVEN_TO_THREE = ['winner,loser,count', 'A,B,7', 'B,A,3'];
const gapOf = ({ leaderboard }) => leaderboard[0].score - leaderboard[1].score;

testBoth('JSON holds what the library finds with the same options', async (t, { backend }) => {
  const inference = { level: 0.9, draws: 200, seed: 5, backend };
  const flags = Object.entries(inference).flatMap(([name, value]) => [`--${name}`, value]);
  const result = await json(
    EXAMPLE,
    flags,
    '--lambda',
    3,
    '--method',
    'full',
    '--marginal',
    '--top',
    7,
  );
  const files = { comparisons: EXAMPLE_COMPARISONS, items: EXAMPLE_ITEMS };
  const dataset = await Dataset.fromFiles({ ...files, covariates: ['x1', 'x2', 'x3'], backend });
  const model = await fit(dataset, { lambda: 3, backend });
  const rows = await model.leaderboard({ ...inference, method: 'full', simultaneous: false });
  const { warnings, ...goodnessOfFit } = await model.goodnessOfFit(inference);
  t.like(result.leaderboard, rows.slice(0, 7));
  t.is(result.leaderboard.length, 7);
  t.deepEqual(
    result.freeCoefficients,
    await model.coefficients({ level: 0.9, method: 'full', backend }),
  );
  t.deepEqual(result.coefficients, await model.coefficients({ level: 0.9, backend }));
  t.deepEqual(result.goodnessOfFit, goodnessOfFit);
  t.like(result, { method: 'full', lambda: 3, summary: model.summary, engine: { backend } });
});

test('the table shows the log-odds of 7 to 3, with a summary beneath', async (t) => {
  const { status, stdout, stderr } = await command(
    'rank',
    temporaryFile(t, 'games.csv', SEVEN_TO_THREE),
    UNPENALISED,
  );
  t.is(status, 0);
  const [header, first, second] = stdout.split('\n');
  t.regex(
    header,
    /^Rank {2}Item {2}Likely rank {2}Cautious rank +Score +Likely score {2}Compared$/,
  );
  t.regex(first, /^ {3}1 {2}A +1–2 +1–2 +0\.424 +\S+ to \S+ +10$/);
  t.regex(second, /^ {3}2 {2}B +1–2 +1–2 +-0\.424 +\S+ to \S+ +10$/);
  t.regex(stdout, /^Likely rank: right for most[^]*^Cautious rank: right for all/m);
  t.regex(
    stdout,
    /2 items ranked from 10 comparisons[^]*do not show that the items differ[^]*Method: /,
  );
  t.regex(stderr, /winner[^]*loser/);
});

test('CSV has the leaderboard alone, and --elo adds ratings beside the scores', async (t) => {
  const file = temporaryFile(t, 'games.csv', ['winner,loser,count', 'A,B,10', 'B,A,1']);
  const text = await output('rank', file, UNPENALISED, '--elo', '--format', 'csv');
  const [header, ...rows] = text.trimEnd().split('\n');
  t.is(header, 'rank,id,score,intrinsic,comparisons,rankLower,rankUpper,elo');
  assertClose(
    t,
    rows.map((row) => Number(row.split(',')[7])),
    [1700, 1300],
    1e-6,
  );
});

const LAYOUTS = [
  [['p,q', ...Array(7).fill('A,B'), ...Array(3).fill('B,A')], '--winner p --loser q'],
  [['p,q,r,k', 'A,B,A,7', 'A,B,B,3'], '--a p --b q --winner r --count k'],
  [['p,q,r', 'A,B,0.7'], '--a p --b q --outcome r'],
  [['p,q,r,s,k', 'A,B,2,1,7', 'A,B,0,4,3'], '--a p --b q --score-a r --score-b s --count k'],
  [['p,q,r,s,u', 'A,B,6,2,2'], '--a p --b q --wins-a r --wins-b s --ties u'],
  [
    ['p;q;w', 'A;B;7,000', 'B;A;3,000'],
    '--winner p --loser q --weight w --decimal , --encoding utf-8 --input-format csv',
  ],
];
for (const [lines, flags] of LAYOUTS) {
  test(`columns can be named with ${flags}`, async (t) => {
    const result = await json(
      'rank',
      temporaryFile(t, 'games.txt', lines),
      flags.split(' '),
      UNPENALISED,
    );
    t.is(result.leaderboard[0].id, 'A');
    assertClose(t, gapOf(result), Math.log(7 / 3), 1e-5);
  });
}

test('home advantage and a context column each recover their log-odds', async (t) => {
  const rows = [
    'A,B,1,30,no,1',
    'A,B,0,10,no,1',
    'B,A,1,30,no,1',
    'B,A,0,10,no,1',
    'A,B,0.5,50,yes,0',
  ];
  const file = temporaryFile(t, 'games.csv', ['a,b,outcome,count,away,edge', ...rows]);
  for (const [name, flags] of [
    ['home', ['--home-advantage', '--neutral', 'away']],
    ['edge', ['--context', 'edge']],
  ]) {
    const { coefficients } = await json('rank', file, flags, UNPENALISED);
    t.is(coefficients[0].name, name);
    assertClose(t, coefficients[0].estimate, Math.log(3), 1e-5);
  }
});

test('raters who repeat themselves add no certainty once clustered', async (t) => {
  const rows = Array.from(
    { length: 40 },
    (_, rater) => `${rater < 22 ? 'A,B' : 'B,A'},50,${rater}`,
  );
  const file = temporaryFile(t, 'votes.csv', ['winner,loser,count,who', ...rows]);
  t.is((await json('rank', file)).leaderboard[0].rankUpper, 1);
  t.is((await json('rank', file, '--cluster', 'who')).leaderboard[0].rankUpper, 2);
});

test('labels are shown, ids are kept, and uncompared items are listed on request', async (t) => {
  const games = temporaryFile(t, 'games.csv', ['winner,loser,count', '1,2,7', '2,1,3']);
  const items = temporaryFile(t, 'items.csv', ['key,called,size', '1,Ann,2', '2,Bob,1', '3,Cy,9']);
  const words = [
    'rank',
    games,
    '--items',
    items,
    '--id',
    'key',
    '--label',
    'called',
    '--covariates',
    'size',
  ];
  t.regex(await output(words), /1 {2}Ann [^]*1 more never compared/);
  const { leaderboard, lambda } = await json(words, '--all-items', '--lambda', 'inf');
  t.like(leaderboard, [
    { id: '3', label: 'Cy', comparisons: 0 },
    { id: '1', label: 'Ann' },
    { id: '2' },
  ]);
  t.is(lambda, 'Infinity');
});

test('the one item that defies its covariate is the one that stands out', async (t) => {
  const sizes = Array.from({ length: 20 }, (_, i) => i / 10);
  const score = (i) => sizes[i] + (i === 4 ? 1 : 0);
  const rows = sizes.flatMap((_, i) =>
    sizes.slice(0, i).map((_, j) => {
      const wins = Math.round(30 / (1 + Math.exp(score(j) - score(i))));
      return `n${i},n${j},${wins},${30 - wins}`;
    }),
  );
  const games = temporaryFile(t, 'games.csv', ['a,b,wins_a,wins_b', ...rows]);
  const items = temporaryFile(t, 'items.csv', [
    'id,size',
    ...sizes.map((size, i) => `n${i},${size}`),
  ]);
  const text = await output('rank', games, '--items', items, '--covariates', 'size');
  t.regex(
    text,
    /do not explain the ranking[^]*1 item stands out from the covariates\. Stronger than predicted: n4\./,
  );
});

test('a warning appears once on standard error, in JSON and in the report', async (t) => {
  const games = temporaryFile(t, 'games.csv', ['winner,loser', 'A,B', 'B,C', 'C,B']);
  const report = join(temporaryFolder(t), 'report.html');
  const { stdout, stderr } = await command('rank', games, '--format', 'json', '--report', report);
  t.is(stderr.match(/UNBEATEN/g).length, 1);
  t.like(
    JSON.parse(stdout).warnings.filter(({ code }) => code === 'UNBEATEN'),
    [{ ids: ['A'] }],
  );
  t.is(readFileSync(report, 'utf8').match(/UNBEATEN/g).length, 1);
});

test('a warning gives the label of an id that it names', async (t) => {
  const games = temporaryFile(t, 'games.csv', ['winner,loser', '1,2', '2,3', '3,2']);
  const items = temporaryFile(t, 'items.csv', ['id,name', '1,Ann', '2,Bob', '3,Cy']);
  const { stderr } = await command('rank', games, '--items', items, '--label', 'name');
  t.regex(stderr, /\("1" is Ann\.\) \[UNBEATEN]/);
});

test('--top cuts the printed list, but not the report or the saved model', async (t) => {
  const [report, saved] = ['report.html', 'model.care'].map((name) =>
    join(temporaryFolder(t), name),
  );
  const { leaderboard } = await json(
    EXAMPLE,
    '--top',
    2,
    '--report',
    report,
    '--title',
    'Spring',
    '--save',
    saved,
  );
  const model = await Model.load(saved);
  t.is(leaderboard.length, 2);
  t.is(model.score(leaderboard[1].id), leaderboard[1].score);
  t.regex(
    readFileSync(report, 'utf8'),
    new RegExp(`<h1>Spring</h1>[^]*1–25 of ${model.ids.length}<`),
  );
});

test('formulas, markup and escape codes in ids are inert in every output', async (t) => {
  const ids = ['=1+1', '<img src=x>', '\u001b[31mred\u009b2J'];
  const games = temporaryFile(t, 'games.csv', [
    'winner,loser',
    `${ids[2]},${ids[1]}`,
    `${ids[1]},${ids[0]}`,
  ]);
  const report = join(temporaryFolder(t), 'report.html');
  const shown = {};
  for (const format of ['table', 'csv', 'json']) {
    const flags = format === 'table' ? ['--report', report] : [];
    const { stdout, stderr } = await command('rank', games, '--format', format, flags);
    t.notRegex(stdout + stderr, /[^\P{Cc}\n]/u);
    t.true(stdout.includes('\\u001b[31mred\\u009b2J'));
    shown[format] = stdout;
  }
  t.true(shown.csv.includes(`,"'=1+1",`));
  t.deepEqual(
    JSON.parse(shown.json)
      .leaderboard.map((row) => row.id)
      .sort(),
    ids.sort(),
  );
  t.notRegex(readFileSync(report, 'utf8'), /<img|[^\P{Cc}\n]/u);
});

const publicData = (name) => sharedPath(`data/${name}`);

sharedTest('the crowd ranks GPT 4 first, less surely once its workers are clusters', async (t) => {
  const files = [
    publicData('llmfao_crowd-comparisons.csv'),
    '--items',
    publicData('llmfao_models.jsonl'),
  ];
  const words = ['rank', ...files, '--label', 'name', '--covariates', 'api', '--draws', 200];
  const [plain] = (await json(words)).leaderboard;
  const [clustered] = (await json(words, '--cluster', 'worker')).leaderboard;
  t.deepEqual([plain.label, clustered.label], ['GPT 4', 'GPT 4']);
  t.true(clustered.rankUpper > plain.rankUpper);
});

test("the command's board is the library's, and the table says why its prior", async (t) => {
  const dataset = await Dataset.fromFiles({ comparisons: EXAMPLE_COMPARISONS });
  for (const prior of ['auto', 'opponents']) {
    const { rows, reason, reliability, model } = await rank(dataset, { prior });
    const words = ['rank', EXAMPLE_COMPARISONS, '--prior', prior];
    t.like(await json(words), { leaderboard: rows, prior: model.prior, reason, reliability });
    t.true((await output(words)).replace(/\s+/g, ' ').includes(reason));
  }
});

test('rank, top, predict and history give one score, from one origin', async (t) => {
  const path = join(temporaryFolder(t), 'model.care');
  const flags = ['--time', 'date', '--prior', 'opponents', '--save', path];
  const [first] = (await json('rank', seasonsFile(t), flags)).leaderboard;
  const { id, score, scoreLower, scoreUpper, standardError } = first;
  t.like((await json('top', path, '--k', 1)).items, [{ id, score }]);
  const [placed] = (await json('predict', path, id)).predictions;
  assertClose(
    t,
    [placed.score, placed.scoreLower, placed.scoreUpper],
    [score, scoreLower, scoreUpper],
    1e-9,
  );
  const now = (await json('history', path, id)).history.at(-1);
  assertClose(t, now.score, score, 1e-9);
  assertClose(t, now.standardError, standardError, 0.15, 0);
});

test('top lists by chance, so a doubtful item can pass a surer one with a higher score', async (t) => {
  const path = join(temporaryFolder(t), 'model.care');
  const games = ['a,b,wins_a,wins_b', 'Ann,Bo,600,400', 'Bo,Cy,900,100', 'New,Bo,1,2'];
  await output('rank', temporaryFile(t, 'games.csv', games), '--save', path);
  const { ids, items } = await json('top', path, '--k', 2, '--seed', 1);
  t.deepEqual(ids, ['Ann', 'Bo', 'New']);
  const forFirst = (await json('top', path, '--k', 1)).items;
  t.like(forFirst, [{ id: 'Ann' }, { id: 'New' }]);
  const chances = items.map((item) => item.topProbability);
  t.deepEqual(
    chances,
    chances.toSorted((a, b) => b - a),
  );
});

test('warnings of thin items follow the rows printed', async (t) => {
  const games = ['a,b,wins_a,wins_b', 'Ann,Bo,70,30', 'Bo,Cy,70,30', 'Cy,Low,2,0'];
  const words = ['rank', temporaryFile(t, 'games.csv', games)];
  t.regex((await command(words)).stderr, /"Low".*--min-comparisons 3.*WINLESS/);
  t.notRegex((await command(words, '--top', 2)).stderr, /warning/);
});

async function writtenAs(t, name) {
  const games = temporaryFile(t, 'games.csv', ['winner,loser,count', '1,2,70', '2,1,30']);
  const items = temporaryFile(t, 'items.csv', ['id,name', '1,Zoë', '2,=1+1']);
  const path = join(temporaryFolder(t), name);
  const flags = ['--items', items, '--label', 'name', '--elo', '--out', path];
  const { leaderboard } = await json('rank', games, flags, '--top', 1);
  const elo = (score) => Math.round(1500 + (400 * score) / Math.LN10);
  const { score, scoreLower, scoreUpper, standardError } = leaderboard[0];
  const scores = [...[score, scoreLower, scoreUpper].map(elo), elo(standardError) - 1500];
  return { file: readFileSync(path), first: [1, 1, 1, 1, 1, ...scores, 100] };
}

test('--out writes CSV for people: names first, and every interval on the scale shown', async (t) => {
  const { file, first } = await writtenAs(t, 'board.csv');
  const lines = file.toString().trimEnd().split('\n');
  t.deepEqual(lines.slice(0, 2), [
    '\ufeffName,Id,Rank,Likely rank from,Likely rank to,Cautious rank from,Cautious rank to,' +
      'Elo,Likely Elo from,Likely Elo to,Standard error,Times compared',
    `Zoë,1,${first.join()}`,
  ]);
  t.regex(lines[2], /^"'=1\+1",2,2,/);
});

test('--out writes a workbook with numbers as numbers, and no formulas', async (t) => {
  const { file, first } = await writtenAs(t, 'board.XLSX');
  const parts = unzipSync(file);
  const sheet = strFromU8(parts['xl/worksheets/sheet1.xml']);
  const numbers = [...sheet.matchAll(/<c r="[C-L]2"(?![^>]* t="s")[^>]*><v>(.*?)</g)];
  t.deepEqual(
    numbers.map(([, value]) => Number(value)),
    first,
  );
  t.regex(strFromU8(parts['xl/sharedStrings.xml']), /Name[^]*Zoë[^]*=1\+1/);
  t.notRegex(sheet, /<f>/);
});
