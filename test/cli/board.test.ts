import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { strFromU8, unzipSync } from 'fflate';
import { Dataset, rank } from '../../lib/index.js';
import { assertClose } from '../helpers/assertions.js';
import { EXAMPLE_COMPARISONS, temporaryFile, temporaryFolder } from './harness.js';
import { command, json, output } from './run.js';
import { seasonsFile } from './seasons.js';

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
