/* The ways in which files state, code or lack a result. */
import test from 'ava';
import { Dataset, fit } from '../../lib/index.js';
import { contentOf, recordsOf, refuses, warningOf } from '../data/inspect.js';
import { sharedPath, sharedTest } from '../helpers/shared.js';
import { load, parquet } from './files.js';

const P_WINS = { 'P Q': [1, 1, 1] };
const jsonLines = (...rows) => rows.map((row) => JSON.stringify(row)).join('\n');

test('knows more names for a winner and a loser', async (t) => {
  for (const content of [
    'Season,WTeamID,WScore,LTeamID,LScore,WLoc\n2020,P,80,Q,70,H',
    'candidate_not_chosen,candidate_chosen\nQ,P',
    'winner,loser,draw\nP,Q,false',
  ]) {
    t.deepEqual(recordsOf(await load(content)), P_WINS, content);
  }
  await refuses(t, load('Team,W,L\nP,10,2\nQ,3,9'), 'UNKNOWN_LAYOUT');
});

test('leaves rarer names alone where the usual ones give a reading', async (t) => {
  t.deepEqual(recordsOf(await load('a,b,winner,label,score,FTR\nP,Q,P,Q,0-3,A')), P_WINS);
});

test('takes names beside ids as labels, unless the items table knows only the names', async (t) => {
  const content = 'winner_id,winner_name,loser_id,loser_name\n1,Lee,2,Lee\n3,Kim,1,Lee';
  const data = await load(content);
  t.deepEqual(Object.keys(recordsOf(data)), ['1 2', '1 3']);
  t.deepEqual(Object.fromEntries(data.source.labels), { 1: 'Lee', 2: 'Lee', 3: 'Kim' });
  t.deepEqual((await load(content, { items: 'name\nLee\nKim' })).ids, ['Lee', 'Kim']);
  const stated = await load(content, { columns: { winner: 'winner_id', loser: 'loser_id' } });
  t.is(stated.source.labels, undefined);
  const sides = await load('a_id,a_name,b_id,b_name,winner_id,winner_name\n7,P,8,Q,8,Q');
  t.deepEqual([recordsOf(sides), sides.source.labels.get('8')], [{ '7 8': [1, 0, 0] }, 'Q']);
});

test('skips and counts fixtures that have no result, and dividers', async (t) => {
  const header = 'home,away,home_score,away_score\nP,Q,1,0\n';
  const data = await load(
    `${header}X,Y,,\nX,Y,NA,NA\nPlayoffs,Playoffs,Playoffs,Playoffs\nFinal,,,`,
  );
  t.deepEqual([data.ids, recordsOf(data)], [['P', 'Q'], P_WINS]);
  t.like(warningOf(data, 'SKIPPED_ROWS'), { rows: 4 });
  t.regex(warningOf(data, 'SKIPPED_ROWS').message, /3 rows with no result .*line 3.* 1 row of one/);
  for (const content of [
    'a,b,outcome\nP,Q,1\nX,Y,*',
    'a,b,winner\nP,Q,P\nX,Y,NA',
    'a,b,wins_a,wins_b\nP,Q,1,0\nX,Y,,',
    'winner,loser,date\nP,Q,May\n,,June',
    parquet({ a: ['P', 'X'], b: ['Q', 'Y'], score_a: [1, null], score_b: [0, null] }),
    jsonLines({ a: 'P', b: 'Q', score: { ft: ['1', 0] } }, { a: 'X', b: 'Y', score: {} }),
  ]) {
    const other = await load(content);
    t.deepEqual([recordsOf(other), warningOf(other, 'SKIPPED_ROWS').rows], [P_WINS, 1]);
  }
});

test('does not mistake a result, or half of one, for none', async (t) => {
  const header = 'home,away,home_score,away_score\nP,Q,1,0\n';
  await refuses(t, load(`${header}X,Y,2,`), 'INVALID_VALUE', 'line 3, column "away_score"');
  await refuses(t, load('a,b,score\nP,Q,1-0\nP,Q,2-'), 'INVALID_VALUE', 'line 3');
  await refuses(t, load(`${header}Total,,1,0`), 'INVALID_VALUE', 'line 3', 'total row');
  t.deepEqual(recordsOf(await load('a,b,winner\nZA, NA,NA')), { 'NA ZA': [1, 1, 1] });
  const mixed = jsonLines({ a: 'P', b: 'Q', outcome: 1 }, { x1: 'P', x2: 'Q', won: 1 });
  await refuses(t, load(mixed), 'INVALID_VALUE', 'line 2');
});

test('asks for the coding where numbers have two readings', async (t) => {
  const content = 'a,b,result\nP,Q,2\nP,Q,1\nP,Q,0\nP,Q,2';
  await refuses(t, load(content), 'INVALID_VALUE', 'line 2', '--outcome-coding');
  t.deepEqual(recordsOf(await load(content, { outcomeCoding: 'side' })), { 'P Q': [4, 1.5, 1.25] });
  t.deepEqual(recordsOf(await load(content, { outcomeCoding: 'points' })), {
    'P Q': [4, 2.5, 2.25],
  });
  await refuses(t, load(content, { outcomeCoding: 'elo' }), 'INVALID_OPTION', '"points"');

  const ids = 'a,b,result\n1,2,1\n2,1,1\n1,2,2';
  await refuses(t, load(ids), 'AMBIGUOUS_WINNER', '--outcome', '--winner');
  t.deepEqual(recordsOf(await load(ids, { columns: { outcome: 'result' } })), { '1 2': [3, 1, 1] });
  t.deepEqual(recordsOf(await load(ids, { columns: { winner: 'result' } })), { '1 2': [3, 2, 2] });
});

test('keeps to one coding however long the file', async (t) => {
  const ones = `a,b,result\n${'P,Q,1\n'.repeat(20_000)}`;
  t.deepEqual(recordsOf(await load(`${ones}P,Q,-1\nP,Q,0`)), {
    'P Q': [20_002, 20_000.5, 20_000.25],
  });
  const late = ones.replace('P,Q,1', 'P,Q,0');
  await refuses(t, load(`${late}P,Q,-1`), 'INVALID_VALUE', 'line 20002', '--outcome-coding');
  const sides = ones.replace('P,Q,1', 'P,Q,2');
  await refuses(t, load(`${sides}P,Q,0`), 'INVALID_VALUE', 'line 20002', '--outcome-coding');
});

test('gives 1 and the first score to the home side when the sides are swapped', async (t) => {
  const columns = { a: 'away', b: 'home' };
  for (const rows of ['P,Q,1\nQ,P,2', 'P,Q,3-1\nQ,P,0-2']) {
    t.deepEqual(recordsOf(await load(`home,away,result\n${rows}`, { columns })), {
      'P Q': [2, 2, 2],
    });
  }
});

test('reads true and false as a context of 1 and 0', async (t) => {
  const data = await load('winner,loser,first\nP,Q,TRUE\nP,Q,false\nP,Q,-2', {
    context: ['first'],
  });
  t.deepEqual(Object.keys(recordsOf(data)).sort(), ['P Q -2', 'P Q 0', 'P Q 1']);
});

test('finds a column by its position, or a nested field by its path', async (t) => {
  const columns = { a: '@1', scoreA: '@2', b: '@3', scoreB: '@4' };
  const twice = await load('team,n,team,n\nQ,1,P,2', { columns });
  t.deepEqual(recordsOf(twice), P_WINS);
  t.regex(twice.source.description[0], /"team" \(@3\) as side b/);
  await refuses(t, load('winner,loser\nP,Q', { columns: { count: '@3' } }), 'UNKNOWN_COLUMN', '@3');

  const row = { x: { id: 'Q' }, y: { id: 'P' }, score: { ht: [1, 0], ft: [1, 2] } };
  const sides = { a: 'x.id', b: 'y.id' };
  for (const result of [
    { score: 'score.ft' },
    { outcome: 'score.ft' },
    { scoreA: 'score.ft.0', scoreB: 'score.ft.1' },
  ]) {
    t.deepEqual(recordsOf(await load(jsonLines(row, row), { columns: { ...sides, ...result } })), {
      'P Q': [2, 2, 2],
    });
  }
  const typo = load(jsonLines(row, row), { columns: { ...sides, score: 'score.tf' } });
  await refuses(t, typo, 'UNKNOWN_COLUMN', 'score.tf');
});

test('takes the row names that R writes as the ids of items', async (t) => {
  const read = async (items, content = 'winner,loser\nX,Y') =>
    contentOf(await load(content, { items, covariates: ['size'] }));
  const expected = { ids: ['X', 'Y'], covariates: [3, 4] };
  t.like(await read('"","size"\n"X",3\n"Y",4'), expected);
  t.like(await read('"","name","size"\n"X","Xena",3\n"Y","Yuri",4'), expected);
  t.like(await read('"","name","size"\n"1","X",3\n"2","Y",4', 'a,b,outcome\nX,Y,1'), expected);
});

const MATRIX = '"","P","Q","R"\n"R",4,0,NA\n"P",NA,3,\n"Q",1,-,2\n';
const TALLIES = 'a,b,wins_a,wins_b\nP,Q,3,1\nP,R,0,4\nQ,R,2,0';

test('reads a matrix of wins in any format, the row beating the column', async (t) => {
  const columns = { team: ['R', 'P', 'Q'], P: [4, null, 1], Q: [0, 3, 0], R: [null, 0, 2] };
  const objects = [0, 1, 2].map((k) =>
    Object.fromEntries(Object.entries(columns).map(([name, values]) => [name, values[k]])),
  );
  for (const content of [
    MATRIX,
    `Wins in 2024\n\n${MATRIX}`,
    parquet(columns),
    JSON.stringify(objects),
  ]) {
    const data = await load(content);
    t.deepEqual(contentOf(data), contentOf(await load(TALLIES)));
    t.regex(data.source.description.join(), /the row beats the column/);
  }
});

test('refuses a matrix that is not square, or holds no counts', async (t) => {
  await refuses(t, load(MATRIX.replace(/"Q",1.*/, '')), 'INVALID_FILE', 'no row for "Q"');
  await refuses(t, load(`${MATRIX}P,0,1,1`), 'INVALID_FILE', 'line 5', '"P"');
  await refuses(t, load(`${MATRIX}Total,5,3,2`), 'INVALID_FILE', 'line 5', 'total row');
  await refuses(t, load(MATRIX.replace(',-,2', ',-')), 'INVALID_FILE', 'line 4');
  await refuses(t, load(',P,Q,Total\nP,,1,1\nQ,2,,2'), 'INVALID_FILE', '"Total"');
  await refuses(t, load(',P,Q\nP,,0.7\nQ,0.3,'), 'INVALID_VALUE', 'line 2, column "Q"');
  await refuses(t, load(',P,Q\nP,,1.5\nQ,1,'), 'INVALID_VALUE', 'line 2, column "Q"', 'half');
});

sharedTest('ranks the football files and the tone-mapping study with no options', async (t) => {
  const read = (name) => Dataset.fromFiles({ comparisons: sharedPath(`data/${name}`) });
  for (const [name, games, items, first] of [
    ['football/Premier_1993-1994.csv', 462, 22, 'Man United'],
    ['football/Premier_2003-2004.csv', 380, 20, 'Arsenal'],
    ['football/Premier_2019-2020.csv', 380, 20, 'Liverpool'],
    ['football/eng.1_2020-21.csv', 380, 20, 'Manchester City'],
    ['football/en.1_2025-26.json', 291, 20],
    ['ex3_tmo_cmp_data.csv', 1213, 7],
  ]) {
    const data = await read(name);
    t.deepEqual([data.comparisonCount, data.ids.length], [games, items], name);
    const { scores } = await fit(data);
    if (first) t.is(data.ids[scores.indexOf(Math.max(...scores))], first);
  }
});

test('matches the names along the top of a matrix in any order and case', async (t) => {
  const data = await load('team,CY,BO,ANN\nAnn,1,3,\nBo,2,,2\nCy,,0,4');
  t.deepEqual(recordsOf(data), { 'Ann Bo': [5, 3, 3], 'Ann Cy': [5, 1, 1], 'Bo Cy': [2, 2, 2] });
  t.deepEqual(recordsOf(await load(',p,P\nP,3,\np,,1')), { 'P p': [4, 3, 3] });
});

test('leaves a column of remarks out of a matrix, and says so', async (t) => {
  for (const content of [',P,Q,Notes\nP,,3,on form\nQ,1,,', ',Notes,P,Q\nP,,,3\nQ,new,1,']) {
    const data = await load(content);
    t.deepEqual(recordsOf(data), { 'P Q': [4, 3, 3] });
    t.regex(data.source.description.join(), /"Notes" has no row/);
  }
});

test('does not take a column of numbers, or a mistyped count, for remarks', async (t) => {
  await refuses(t, load(',P,Q,Points\nP,,3,6\nQ,1,,2'), 'INVALID_FILE', '"Points"', 'remove');
  await refuses(t, load(',P,Q\nP,,three\nQ,1,'), 'INVALID_VALUE', 'column "Q"');
});
