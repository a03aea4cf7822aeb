import { readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import test from 'ava';
import { jsonLines, proseLines, tableLines } from '../../lib/cli/output.js';
import { Terminal } from '../../lib/cli/terminal.js';
import { csvLines } from '../../lib/report/csv.js';
import { projectPath, temporaryFile, temporaryFolder } from './harness.js';
import { assertFails, json, output, recorder } from './run.js';

// The file does not exist, so status 2 also shows that the flags were checked before reading it.
const BAD_USAGE = [
  ['', /Usage: care-rank/],
  ['rnak x', /Did you mean rank/],
  ['rank', /comparisons/],
  ['rank absent.csv --lamda 3', /Did you mean --lambda/],
  ['rank absent.csv --lambda -1', /--lambda.*at least 0/],
  ['rank absent.csv --tau Infinity', /--tau.*finite/],
  ['rank absent.csv --level 95', /--level.*such as 0\.95/],
  ['rank absent.csv --draws 5', /draws/],
  ['rank absent.csv --top 1.5', /--top.*whole number/],
  ['rank absent.csv --format xml', /table, csv, json/],
  ['rank absent.csv --covariates x', /--items/],
  ['rank absent.csv --items i.csv --covariates x,,y', /names between commas/],
  ['rank absent.csv --neutral n', /--home-advantage/],
  [
    'rank absent.csv --cluster worker --cluster prompt',
    /--cluster "worker" and --cluster "prompt"/,
  ],
  ['rank absent.csv --format csv --format json', /--format "csv" and --format "json"/],
  ['rank absent.csv --pooled --no-pooled', /--pooled and --no-pooled/],
  ['top absent.care -k 1 --k 2', /--k "1" and --k "2"/],
  ['predict absent.care a --set size=1 --set size=2', /size=2.*another value/],
  ['rank - --items -', /standard input/],
  ['rank absent.csv --report no/such/folder.html', /--report.*folder does not exist/],
  ['rank absent.csv --save .', /--save.*is a folder/],
  ['rank absent.csv --save same --report ./same', /already uses/],
  ['rank absent.csv --drift 0.1', /--drift needs times.*--time/],
  ['rank absent.csv --active-since 2020', /--active-since needs times/],
  ['rank absent.csv --time t --no-pooled --at 2020', /--at cannot go with --no-pooled/],
  ['rank absent.csv --time t --period fortnight', /--period.*month/],
  ['rank absent.csv --time t --lambda 3', /--lambda is not for the pooled model.*--no-pooled/],
  ['rank absent.csv --spread 1 --method full', /--method is not for the pooled model/],
  ['rank absent.csv --spread 0', /--spread.*positive/],
  ['rank absent.csv --prior field --lambda 3', /--prior and --lambda/],
  ['rank absent.csv --prior field --no-pooled', /--prior and --no-pooled/],
  ['rank absent.csv --out board.txt', /--out.*\.csv or \.xlsx/],
  ['history absent.care', /items/],
  ['next absent.care', /--count/],
  ['next absent.care --count 3 --a x', /go together/],
  ['predict absent.care A B --anchor A', /only to ranks/],
  ['top absent.care', /--k/],
  ['predict absent.care', /two items/],
  ['predict absent.care A B C', /two items/],
  ['predict absent.care A B --pairs p.csv', /not both/],
  ['predict absent.care --pairs p.csv --set x=1', /first item named/],
  ['predict absent.care A B --context home', /name=value/],
  ['predict absent.care A --home', /win probabilities/],
  ['simulate --comparisons 9 --edge-probability 0.5', /cannot be used with/],
  ['simulate --repeats 2', /--edge-probability/],
];
for (const [line, message] of BAD_USAGE) {
  test(`bad usage: care-rank ${line}`, (t) =>
    assertFails(t, line.split(' ').filter(Boolean), 2, message));
}

test('bad data exits with 1 and names the place', async (t) => {
  const games = temporaryFile(t, 'games.csv', ['a,b,outcome', 'A,B,1', 'A,B,1.2']);
  await assertFails(t, ['rank', games], 1, /games\.csv.*line 3.*1\.2/);
  await assertFails(t, ['rank', 'absent.csv'], 1, /absent\.csv/);
  await assertFails(t, ['top', games, '--k', 1], 1, /games\.csv/);
});

test('an output never replaces an input, even through a link', async (t) => {
  const games = temporaryFile(t, 'games.csv', ['winner,loser', 'A,B']);
  const link = join(dirname(games), 'link.html');
  symlinkSync(games, link);
  await assertFails(t, ['rank', games, '--report', link], 2, /already uses/);
  t.is(readFileSync(games, 'utf8'), 'winner,loser\nA,B\n');
});

test('every command has examples, and the manual has every flag', async (t) => {
  const manual = readFileSync(projectPath('docs/command.md'), 'utf8');
  for (const name of ['rank', 'predict', 'top', 'history', 'next', 'simulate']) {
    const help = await output(name, name === 'rank' ? '--help-all' : '--help');
    t.regex(help, new RegExp(`Examples:\n {2}care-rank ${name} `));
    const flags = help.match(/--[a-z-]+/g);
    t.deepEqual(
      flags.filter((flag) => !new RegExp(`${flag}(?![a-z-])`).test(manual)),
      [],
    );
  }
});

test("rank's help has the common flags in groups, and says how to see the rest", async (t) => {
  const flagsIn = (help) => help.match(/^ {2}--[a-z-]+/gm).map((flag) => flag.trim());
  const brief = await output('rank', '--help');
  t.true(flagsIn(brief).length <= 15);
  t.regex(brief, /^Items:\n {2}--items[^]*^Output:[^]*--help-all +show every flag/m);
  const all = flagsIn(await output('rank', '--help-all'));
  t.true(all.includes('--lambda') && all.length > 60);
});

test('--version gives the version and the back end', async (t) => {
  const { version } = JSON.parse(readFileSync(projectPath('package.json'), 'utf8'));
  const [first, second] = (await output('--version')).split('\n');
  t.is(first, `care-rank ${version}`);
  t.regex(second, /^native back end \(\w+, (openblas|eigen), \d+ threads?\)$/);
});

test('columns align around wide characters and combining marks', (t) => {
  const columns = [
    { title: 'Item', cell: (row) => row[0], kind: 'label' },
    { title: 'N', cell: (row) => row[1] },
  ];
  const rows = [
    ['日本語', '1'],
    ['e\u0301', '200'],
    ['🙂', '30'],
  ];
  t.deepEqual(
    [...tableLines(columns, rows)],
    ['Item      N', '日本語    1', 'e\u0301       200', '🙂       30'],
  );
});

test('prose wraps to the width, with a hanging indent', (t) => {
  const lines = proseLines([{ headline: 'One two.', detail: 'Three four five six.' }], 14);
  t.deepEqual([...lines], ['One two. Three', '  four five', '  six.']);
});

test('CSV quotes what it must, defuses formulas and leaves numbers alone', async (t) => {
  const ids = ['a,"b"', '=1+1', '+1', '@SUM(A1)', '-2+3', ' =1', '\t=1', '-7', 'a\nb'];
  const lines = await csvLines(
    ['id', 'score'],
    ids.map((id) => ({ id, score: -1e-7 })),
  );
  const expected = ['"a,""b"""', `"'=1+1"`, `"'+1"`, `"'@SUM(A1)"`, `"'-2+3"`, `"' =1"`];
  expected.push('\\u0009=1', '-7', 'a\\u000ab');
  t.deepEqual([...lines], ['id,score', ...expected.map((id) => `${id},-1e-7`)]);
});

test('JSON spells out infinities, and keeps any id exact without a raw control character', (t) => {
  const id = '\u001b[2J\u009b\u202e\n\u2028';
  const text = jsonLines({ id, bounds: [-Infinity, Infinity] }).join('');
  t.deepEqual(JSON.parse(text), { id, bounds: ['-Infinity', 'Infinity'] });
  t.regex(text, /^[ -~]+$/);
});

test('the progress bar is drawn only on a terminal, fits it, and is wiped before other text', (t) => {
  const shown = (properties) => {
    const stderr = recorder(properties);
    const terminal = new Terminal(recorder(), stderr);
    terminal.onProgress({ stage: 'fitting the model', done: 1, total: 4 });
    terminal.note('done');
    return stderr.text;
  };
  process.env.TERM = 'xterm';
  t.is(shown({}), 'done\n');
  t.is(
    shown({ isTTY: true, columns: 38 }),
    `\r\u001b[K${'█'.repeat(6)}${'░'.repeat(18)}  25% fitting\r\u001b[Kdone\n`,
  );
});

function rowsOf(text) {
  return text
    .trimEnd()
    .split('\n')
    .slice(1)
    .map((line) => line.split(','));
}

test('ranking the simulated files finds the simulated truth', async (t) => {
  const folder = join(temporaryFolder(t), 'new', 'folder');
  await output(
    'simulate',
    '--items',
    20,
    '--covariates',
    2,
    '--non-zero',
    3,
    '--comparisons',
    40_000,
    '--out',
    folder,
  );
  const truth = rowsOf(readFileSync(join(folder, 'truth.csv'), 'utf8')).sort((a, b) => b[1] - a[1]);
  const files = [join(folder, 'comparisons.csv'), '--items', join(folder, 'items.csv')];
  const { leaderboard, standouts } = await json('rank', files, '--covariates', 'x1,x2');
  t.is(leaderboard.length, 20);
  for (const { id, rankLower, rankUpper } of leaderboard) {
    const rank = 1 + truth.findIndex((row) => row[0] === id);
    t.true(rankLower <= rank && rank <= rankUpper && rankUpper - rankLower < 12, id);
  }
  const exceptions = truth.filter((row) => Number(row[2]) !== 0).map((row) => row[0]);
  t.deepEqual(
    standouts
      .slice(0, 3)
      .map((item) => item.id)
      .sort(),
    exceptions.sort(),
  );
});

test('every pair can be compared a set number of times, and the seed decides how it goes', async (t) => {
  const words = ['simulate', '--items', 6, '--edge-probability', 1, '--repeats', 40, '--seed'];
  const [first, again, other] = await Promise.all([1, 1, 2].map((seed) => output(words, seed)));
  t.is(rowsOf(first).length, 15 * 40);
  t.is(first, again);
  t.not(first, other);
});

test('existing files are replaced only with --force', async (t) => {
  const folder = temporaryFolder(t);
  await output('simulate', '--out', folder);
  await assertFails(t, ['simulate', '--items', 7, '--out', folder], 2, /--force/);
  await output('simulate', '--items', 7, '--out', folder, '--force');
  t.is(rowsOf(readFileSync(join(folder, 'items.csv'), 'utf8')).length, 7);
});

test('the command in the README of the shipped example remakes its comparisons', async (t) => {
  const read = (name) => readFileSync(projectPath(`examples/simulated/${name}`), 'utf8');
  const [, flags] = /care-rank simulate (.*) --out/.exec(read('README.md'));
  t.is(await output('simulate', flags.split(' ')), read('comparisons.csv'));
});
