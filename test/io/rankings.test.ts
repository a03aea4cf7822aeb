import test from 'ava';
import fc from 'fast-check';
import { CareRankError, Dataset } from '../../lib/index.js';
import { sharedPath, sharedTest } from '../helpers/shared.js';
import { contentOf, rankingsOf, recordsOf, refuses, warningOf } from '../data/inspect.js';
import { file, load } from './files.js';

const read = async (text, options) => rankingsOf(await load(text, options));
const jsonLines = (...rows) => rows.map((row) => JSON.stringify(row)).join('\n');

test('a row for each entrant, in any order, with ties and words for places', async (t) => {
  const data = await load(
    'race,position,driver\n1,2,B\n2,1st,C\n1,1,A\n1,DNF,E\n1,T2,C\n1,\\N,D\n1,DNS,F\n' +
      '2,,A\n2,NC,B\n2,dq,D\n3,1,G\n',
  );
  t.deepEqual(rankingsOf(data), ['A > B = C | D E', 'C | A B D']);
  t.deepEqual(data.ids, [...'ABCDE']);
  t.is(warningOf(data, 'SKIPPED_ROWS').rows, 1);
  t.is(warningOf(data, 'SHORT_RANKINGS').rows, 1);
});

test('an event may take several columns and several files, and has one time', async (t) => {
  const header = 'year,round,who,at\n';
  const data = await Dataset.fromFiles({
    comparisons: [
      file('a.csv', `${header}2001,1,A,1\n2002,1,A,3\n2001,1,B,2\n`),
      file('b.csv', `${header}2001,1,C,3\n2002,1,B,2\n2002,1,C,1\n`),
    ],
    columns: { event: ['year', 'round'], item: 'who', place: 'at', time: 'year' },
  });
  t.deepEqual(rankingsOf(data), ['A > B > C t2001', 'C > B > A t2002']);
});

test('bad entrants name their line or event', async (t) => {
  const race = 'race,place,horse\nDerby,1,A\nDerby,2,B\n';
  await refuses(t, load(`${race}Derby,3,A\n`), 'REPEATED_ENTRANT', '"Derby"', '--repeated');
  await refuses(t, load(`${race}Derby,last,C\n`), 'INVALID_VALUE', 'line 4', '"last"');
  await refuses(t, load(`${race}Derby,-1,C\n`), 'INVALID_VALUE', 'line 4');
  await refuses(t, load(race, { homeAdvantage: true }), 'RANKING_CONTEXT');
  await refuses(t, load(race, { columns: { event: 'race', a: 'horse' } }), 'INVALID_OPTION');
  t.truthy(warningOf(await load(`${race}Derby,0,C\n`), 'DOUBTFUL_RESULTS'));
  t.regex(warningOf(await load(`${race}DERBY,3,C\n`), 'DOUBTFUL_RESULTS').message, /only in case/);
  const weighed = 'race,place,horse,weight\n1,1,A,57\n1,2,B,55\n1,3,C,55\n';
  await refuses(t, load(weighed), 'INVALID_VALUE', 'line 3', 'columns.weight');
  t.deepEqual(await read(weighed, { columns: { weight: '' } }), ['A > B > C']);
});

test('a row for each ranking, with ids in its columns', async (t) => {
  const expected = ['B > A > C x2', 'C > B > A'];
  t.deepEqual(await read('rank2,rank1,rank3,count\nA,B,C,2\nB,C,A,1\nA,B,,1\n'), expected);
  t.deepEqual(await read('First,Second,Third,count\nB,A,C,2\nC,B,A,1\n'), expected);
  t.deepEqual(await read('rank1,rank2,rank3\n3,1,2\n'), ['3 > 1 > 2']);
  const columns = { ranking: ['gold', 'silver', 'bronze'] };
  t.deepEqual(await read('bronze,silver,gold\nA,B,C\n', { columns }), ['C > B > A']);
  const numbered = 'gold,silver,bronze\n7,44,1\n';
  await refuses(t, load(numbered, { columns }), 'AMBIGUOUS_COLUMNS', '--ranking-cells');
  t.deepEqual(await read(numbered, { columns, rankingCells: 'ids' }), ['7 > 44 > 1']);
});

test('a row for each ranking, with a column for each item', async (t) => {
  const text = 'voter,A,B,C,D\n1,2,1,3,\n2,1,1,DNF,3\n';
  const expected = ['B > A > C', 'A = B > D | C'];
  t.deepEqual(await read(text), expected);
  t.deepEqual(await read(text, { columns: { ranking: [...'ABCD'] } }), expected);
  await refuses(t, load('A,B,C\n1,0,2\n', { columns: { ranking: [...'ABC'] } }), 'INVALID_VALUE');
  await refuses(t, load('u,v,w\n3,3,2\n2,2,3\n'), 'UNKNOWN_LAYOUT', '--ranking');
});

test('lists in JSON Lines, among pairs, and in text', async (t) => {
  const ranked = { ranking: ['A', ['C', 'B']], unplaced: ['D'] };
  const data = await load(
    jsonLines({ winner: 'A', loser: 'B', ranking: [1] }, ranked, {
      winner: 'D',
      unplaced: ['A', 'B'],
    }),
  );
  t.deepEqual(rankingsOf(data), ['A > B = C | D', 'D | A B']);
  t.deepEqual(recordsOf(data), { 'A B': [1, 1, 1] });
  t.deepEqual(await read(jsonLines(ranked)), ['A > B = C | D']);
  t.deepEqual(await read('ranking,count\nA > B = C,2\n"[3,[1,2]]",1\n'), [
    'A > B = C x2',
    '3 > 1 = 2',
  ]);
  await refuses(t, load(jsonLines(ranked, { order: ['A', 'B'] })), 'INVALID_VALUE', 'line 2');
});

test('a pair that first comes deep in a file of rankings is read', async (t) => {
  const rows = Array.from({ length: 3000 }, () => ({ ranking: ['A', 'B', 'C'] }));
  const data = await load(jsonLines(...rows, { winner: 'C', loser: 'A' }, rows[0]));
  t.is(data.rankingCount, 3001);
  t.is(data.pairCount, 1);
});

test('the best and the worst of a set', async (t) => {
  const header = 'item1,item2,item3,item4,best,worst\n';
  t.deepEqual(await read(`${header}A,B,C,D,C,A\nA,B,C,,B,\n`), ['C > B = D > A', 'B | A C']);
  const listed = jsonLines(
    { shown: [...'ABC'], best: 'B', worst: 'A' },
    { shown: [...'ABC'], worst: 'B' },
  );
  t.deepEqual(await read(listed), ['B > C > A', 'A = C > B']);
  await refuses(t, load(`${header}A,B,C,D,E,A\n`), 'INVALID_VALUE', 'line 2', '"best"');
  await refuses(t, load(`${header}A,B,C,D,A,A\n`), 'INVALID_VALUE', 'line 2', '"worst"');
});

test('a title that says Ranking is not taken for a header', async (t) => {
  t.is((await load('Ranking,\nwinner,loser\nA,B\n')).pairCount, 1);
});

const NAMES = ['Ann', 'Bo, Jr.', 'Cy: 3', '{Di}', 'Ed'];
const PREFLIB_HEADER = `# DATA TYPE: toi\n${NAMES.map((name, k) => `# ALTERNATIVE NAME ${k + 1}: ${name}\n`).join('')}`;

test("PrefLib's orders give what the same rows give", async (t) => {
  const order = fc.record({
    count: fc.integer({ min: 1, max: 999 }),
    items: fc.shuffledSubarray([...NAMES.keys()], { minLength: 2 }),
    ties: fc.array(fc.boolean(), { minLength: 5, maxLength: 5 }),
  });
  const agree = async (orders, comma, lineEnd) => {
    const rows = orders.map(({ count, items, ties }) => {
      const groups = [];
      items.forEach((item, k) =>
        k > 0 && ties[k] ? groups.at(-1).push(item) : groups.push([item]),
      );
      const parts = groups.map((group) => group.map((item) => item + 1).join(comma));
      const text = parts.map((part) => (part.includes(',') ? `{${part}}` : part)).join(comma);
      return { count, text, ranking: groups.map((group) => group.map((item) => NAMES[item])) };
    });
    const text = PREFLIB_HEADER + rows.map((row) => `${row.count}: ${row.text}`).join(lineEnd);
    const expected = await Dataset.fromRows({ comparisons: rows, backend: 'js' });
    t.deepEqual(contentOf(await load(text)), contentOf(expected));
  };
  const forms = [fc.constantFrom(',', ', '), fc.constantFrom('\n', '\r\n')];
  await fc.assert(fc.asyncProperty(fc.array(order, { minLength: 1 }), ...forms, agree), {
    seed: 2,
    numRuns: 30,
  });
});

test('a PrefLib line is read if it keeps to the grammar, and is otherwise a coded error', async (t) => {
  const grammar = /^\d+:(([1-5]|\{[1-5](,[1-5])*\})(,|$))*(?<!,)$/;
  const tokens = fc.array(fc.constantFrom('1,', '2,', '{3,', '4},', '5', '{', '}', ',', '9', ':'));
  const check = async (parts) => {
    const line = `2:${parts.join('')}`;
    const loading = load(`${PREFLIB_HEADER}1: 1,2,3\n${line}\n`, { repeatedEntrants: 'best' });
    if (grammar.test(line)) await t.notThrowsAsync(loading);
    else await refuses(t, loading, 'INVALID_FILE', 'line 8');
  };
  await fc.assert(fc.asyncProperty(tokens, check), { seed: 3, numRuns: 100 });
});

test('any text in the cells of a ranking is read, or is a coded error', async (t) => {
  const cell = fc.string({ unit: fc.constantFrom(...'AB12T>=[]",. -\\N'), maxLength: 8 });
  const headers = ['race,driver,place', 'ranking,unplaced,x', 'shown,best,worst', 'A,B,C'];
  const check = async (header, rows) => {
    const lines = rows.map((row) => row.map((text) => `"${text.replaceAll('"', '""')}"`).join());
    const result = await load([header, ...lines].join('\n')).catch((error) => error);
    t.true(result instanceof Dataset || result instanceof CareRankError, result.stack);
    t.not(result.code, 'INTERNAL_ERROR');
  };
  const rows = fc.array(fc.tuple(cell, cell, cell), { minLength: 1, maxLength: 3 });
  await fc.assert(fc.asyncProperty(fc.constantFrom(...headers), rows, check), {
    seed: 4,
    numRuns: 100,
  });
});

test('labels may join several columns', async (t) => {
  const items = 'driverId,forename,surname\n1,Ann,Lee\n2,,Bo\n3,Cy,Oh\n';
  for (const label of [['forename', 'surname'], 'forename,surname']) {
    const data = await load('rank1,rank2,rank3\n1,2,3\n', { items, columns: { label } });
    t.deepEqual([...data.source.labels.values()], ['Ann Lee', 'Bo', 'Cy Oh']);
  }
});

const SHARED = sharedPath('data/rankings');

sharedTest('the NASCAR and Formula 1 results are read', async (t) => {
  const nascar = await Dataset.fromFiles({ comparisons: `${SHARED}/nascar2002.csv` });
  t.is(nascar.rankingCount, 36);
  t.true(rankingsOf(nascar)[0].startsWith('Ward Burton > Elliott Sadler > Geoffrey Bodine'));
  const f1 = {
    comparisons: `${SHARED}/f1_results.csv`,
    items: `${SHARED}/f1_drivers.csv`,
    columns: { label: ['forename', 'surname'] },
  };
  await refuses(t, Dataset.fromFiles(f1), 'REPEATED_ENTRANT', 'event');
  const data = await Dataset.fromFiles({ ...f1, repeatedEntrants: 'best' });
  t.is(data.rankingCount, 1057);
  t.is(data.source.labels.get('1'), 'Lewis Hamilton');
});
