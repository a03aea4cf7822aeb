/* Files that are easy to read wrongly without any error. */
import test from 'ava';
import iconv from 'iconv-lite';
import { recordsOf, refuses, warningOf } from '../data/inspect.js';
import { load, parquet } from './files.js';

const GOOD_WINS_TWICE = { 'Bad Good': [2, 0, 0] };

test('does not let two stray quotes swallow the rows between them', async (t) => {
  const content = 'winner,loser,note\nP,Q,"great\nQ,R,fine\nR,P,by 5"\nP,R,\n';
  for (const delimiter of [',', '\t']) {
    await refuses(t, load(content.replaceAll(',', delimiter)), 'INVALID_FILE', 'line 2', 'line 4');
  }
  await refuses(t, load('winner\tloser\n"P\tQ\nR"\tS\n'), 'INVALID_FILE', 'quote');
  const prose = 'winner,loser,note\nP,Q,"Close\nwell, yes, very"\nQ,R,"a\tb\nc"\n';
  t.is((await load(prose)).comparisonCount, 2);
});

test('skips the later headers of joined files, unless their order differs', async (t) => {
  const part = '\ufeff"winner","loser"\r\n"Good","Bad"\r\n';
  for (const content of [
    part + part,
    iconv.encode(part + part, 'utf-16le'),
    `${part}Winner,LOSER\nGood,Bad`,
  ]) {
    t.deepEqual(recordsOf(await load(content)), GOOD_WINS_TWICE);
  }
  await refuses(t, load(`${part}loser,winner\nBad,Good`), 'INVALID_FILE', 'line 3', 'order');
  const columns = { winner: 'p1', loser: 'p2' };
  t.is((await load('p1,p2\nP1,P2\nP2,P1', { columns })).comparisonCount, 2);
});

const HOCKEY = 'visitor,v_goals,opponent,o_goals,result\nGood,5,Bad,0,1\nBad,0,Good,3,0';

test('lets the scores settle whose result a column holds', async (t) => {
  const inParquet = parquet({
    visitor: ['Good', 'Bad'],
    v_goals: [5, 0],
    opponent: ['Bad', 'Good'],
    o_goals: [0, 3],
    result: ['W', 'L'],
  });
  for (const content of [HOCKEY, inParquet]) {
    const data = await load(content, { columns: { a: 'opponent', b: 'visitor' } });
    t.deepEqual(recordsOf(data), GOOD_WINS_TWICE);
    t.regex(data.source.description.join(), /"result" is the result of "visitor"/);
    t.is(warningOf(data, 'DOUBTFUL_RESULTS'), undefined);
  }
});

test('does not follow results that go against the scores in silence', async (t) => {
  const columns = { a: 'visitor', b: 'opponent' };
  const inverted = HOCKEY.replace('0,1\n', '0,0\n').replace(/0$/, '1');
  await refuses(t, load(inverted, { columns }), 'AMBIGUOUS_COLUMNS', '--outcome', '--score-a');
  const stated = await load(inverted, { columns: { ...columns, outcome: 'result' } });
  t.regex(warningOf(stated, 'DOUBTFUL_RESULTS').message, /"v_goals" and "o_goals" in 2 rows/);
  const unrelated = await load('home,score,away,points,outcome\nP,0.7,Q,5,1');
  t.is(warningOf(unrelated, 'DOUBTFUL_RESULTS'), undefined);
  const forfeit = await load(`${HOCKEY}\nGood,2,Bad,1,0\nGood,1,Bad,1,1`, { columns });
  t.deepEqual(recordsOf(forfeit), { 'Bad Good': [4, 1, 1] });
  t.regex(warningOf(forfeit, 'DOUBTFUL_RESULTS').message, /in 1 row/);
});

test('says whose result it assumed where side a is the later column', async (t) => {
  const doubt = async (content, columns?) =>
    warningOf(await load(content, { columns }), 'DOUBTFUL_RESULTS')?.message;
  t.regex(await doubt('away,home,result\nP,Q,1\nQ,P,0'), /"result".* for "home".*"away".*--a/);
  t.regex(await doubt('away,home,score1,score2\nP,Q,1,0'), /"score1".* for "home"/);
  t.is(await doubt('away,home,result\nP,Q,1', { a: 'away', b: 'home' }), undefined);
  t.is(await doubt('away,home,won\nP,Q,1', { a: 'home', b: 'away', outcome: 'won' }), undefined);
  for (const content of [
    'home,away,result\nP,Q,1',
    'away,home,result\nP,Q,H',
    'away,home,away_score,home_score\nP,Q,1,0',
    'b,a,outcome\nP,Q,1',
  ]) {
    t.is(await doubt(content), undefined, content);
  }
});

test('keeps scores, wins and labels with their own side when the sides are swapped', async (t) => {
  for (const [content, a, b] of [
    ['home,away,home_score,away_score\nGood,Bad,1,0\nBad,Good,0,2', 'away', 'home'],
    ['host,guest,home_score,away_score\nGood,Bad,1,0\nBad,Good,0,2', 'guest', 'host'],
    ['item1,item2,win1,win2\nGood,Bad,2,0', 'item2', 'item1'],
    ['host,visitor,winner\nGood,Bad,home\nBad,Good,away', 'visitor', 'host'],
  ]) {
    t.deepEqual(recordsOf(await load(content, { columns: { a, b } })), GOOD_WINS_TWICE, content);
  }
});

test('reads W and 1-0 as a win for White, whichever side that is', async (t) => {
  for (const [content, columns] of [
    ['black,white,result\nGood,Bad,B\nBad,Good,W', { a: 'black', b: 'white' }],
    ['black,white,result\nGood,Bad,B\nBad,Good,W', {}],
    ['black,white,winner\nGood,Bad,B\nBad,Good,W', {}],
    ['black,white,result\nGood,Bad,0-1\nBad,Good,1-0', { a: 'black', b: 'white' }],
    ['black,white,result\nGood,Bad,W\nBad,Good,L', { a: 'black', b: 'white' }],
  ]) {
    t.deepEqual(recordsOf(await load(content, { columns })), GOOD_WINS_TWICE, content);
  }
});

test('reads ties by their other names, and counts rows that add nothing', async (t) => {
  for (const name of ['tied', 'Drawn', 'n_ties']) {
    const data = await load(`item1,item2,win1,win2,${name}\nX,Y,0,0,1\nX,Y,0,0,0`);
    t.deepEqual(recordsOf(data), { 'X Y': [1, 0.5, 0.25] });
    t.like(warningOf(data, 'EMPTY_ROWS'), { rows: 1 });
  }
  const data = await load('winner,loser,count,weight\nP,Q,0,1\nP,Q,1,0\nP,Q,1,1');
  t.like(warningOf(data, 'EMPTY_ROWS'), { rows: 2 });
});

test('sets aside a result that is a remark or a margin, and says so', async (t) => {
  const scores = 'home,away,home_score,away_score,result\n';
  for (const content of [
    'team1,team2,result,winner\nGood,Bad,normal,Good\nBad,Good,normal,Good',
    'team1,team2,result,winner\nGood,Bad,normal,Good\nBad,Good,tie,Good\nBad,Good,no result,',
    'team1,team2,result,winner\nGood,Bad,7,Good\nBad,Good,12,Good',
    `${scores}Good,Bad,24,17,7\nBad,Good,3,6,−3`,
    `${scores}Good,Bad,2,0,2\nBad,Good,0,1,1`,
  ]) {
    const data = await load(content);
    t.deepEqual(recordsOf(data), GOOD_WINS_TWICE, content);
    t.regex(data.source.description.join(), /"result" was not used/);
  }
  const slip = 'a,b,result,winner\nP,Q,1,P\nP,Q,0,Q\nP,Q,wn,P';
  await refuses(t, load(slip), 'INVALID_VALUE', 'line 4');
  const { message } = await t.throwsAsync(load('a,b,result\nP,Q,7'));
  t.notRegex(message, /--outcome-coding/);
});

test('does not lose a tie that only the result tells of', async (t) => {
  const drawn = await load('team1,team2,result,winner\nP,Q,runs,P\nP,Q,wickets,Q\nP,Q,draw,NA');
  t.deepEqual(recordsOf(drawn), { 'P Q': [3, 1.5, 1.25] });
  for (const content of [
    'winner,loser,result\nP,Q,KO\nP,Q,Draw',
    'winner,loser,tie\nP,Q,0\nP,Q,1',
  ]) {
    const { message } = await t.throwsAsync(load(content), { code: 'AMBIGUOUS_COLUMNS' });
    t.regex(message, /line 3/);
    t.notRegex(message, /--outcome/);
  }
});

test('reads both sides from one cell', async (t) => {
  for (const content of [
    'match,winner\nGood vs. Bad,Good\nBad  VS  Good,Good',
    'fixture,score\nGood v Bad,2-1\nBad versus Good,0-3',
    parquet({ game: ['Good vs Bad', 'Bad vs Good'], result: ['1-0', '0-1'] }),
  ]) {
    t.deepEqual(recordsOf(await load(content)), GOOD_WINS_TWICE);
  }
  const three = 'match,winner\nP vs Q,P\nP vs Q,P\nP vs Q vs R,R';
  await refuses(t, load(three), 'INVALID_VALUE', 'line 4', '"match"');
  const named = await load('match,player,place\nP vs Q,Ann,1\nP vs Q,Bo,2');
  t.deepEqual(named.ids, ['Ann', 'Bo']);
});
