/* Logs, ballots and forms in which more than two meet. */
import { readFileSync } from 'node:fs';
import test from 'ava';
import { Dataset } from '../../lib/index.js';
import { contentOf, rankingsOf, recordsOf, refuses, warningOf } from '../data/inspect.js';
import { sharedPath, sharedTest } from '../helpers/shared.js';
import { file, load, parquet, stream } from './files.js';

const read = async (text, options?) => rankingsOf(await load(text, options));
const doubt = async (text, options?) =>
  warningOf(await load(text, options), 'DOUBTFUL_RESULTS')?.message;

const THREE = 'player1,player2,player3,score1,score2,score3\nAnn,Bo,Cy,40,31,77\n';

test('a third player makes a ranking', async (t) => {
  for (const content of [
    THREE,
    'player0,player1,player2,score0,score1,score2\nAnn,Bo,Cy,40,31,77',
    'Player A,Score A,Player B,Score B,Player C,Score C\nAnn,-4,Bo,-5.5,Cy,0',
    'p1,p1_score,p2,p2_score,p3,p3_score,p4,p4_score\nAnn,40,Bo,31,Cy,77,NA,NA',
    'item1,item2,item3,rank1,rank2,rank3\nAnn,Bo,Cy,2,3,1',
    'player1,player2,player3,rank1,rank2,rank3,pts1,pts2,pts3\nAnn,Bo,Cy,17,4,90,2,1,3',
    parquet({ p1: ['Ann'], p2: ['Bo'], p3: ['Cy'], rank1: [2], rank2: [3], rank3: [1] }),
    parquet({ p1: ['Ann'], p2: ['Bo'], p3: ['Cy'], score1: [4], score2: [3], score3: [7] }),
  ]) {
    t.deepEqual(await read(content), ['Cy > Ann > Bo'], String(content));
  }
  t.deepEqual(recordsOf(await load(`${THREE}Ann,Bo,,1,2,`)), { 'Ann Bo': [1, 0, 0] });
  t.deepEqual(await read('player1,player2,player3,winner\nAnn,Bo,Cy,Cy'), ['Cy | Ann Bo']);
  const columns = { item: 'x,y,z', points: ['u', 'v', 'w'] };
  t.deepEqual(await read('x,y,z,u,v,w\nAnn,Bo,Cy,2,1,3', { columns }), ['Cy > Ann > Bo']);
  const reordered = { item: 'player3,player1,player2' };
  t.deepEqual(await read(THREE, { columns: reordered }), ['Cy > Ann > Bo']);
});

test('columns of ranks beside items hold ids, places, or neither', async (t) => {
  const header = 'item1,item2,item3,rank1,rank2,rank3\n';
  t.deepEqual(await read(`${header}Ann,Bo,Cy,Bo,Cy,Ann`), ['Bo > Cy > Ann']);
  await refuses(t, load(`${header}Ann,Bo,Cy,17,4,90`), 'UNKNOWN_LAYOUT');
});

test('a numbered sibling of a used column is never ignored unsaid', async (t) => {
  const header = 'player1,player2,player3,result\n';
  await refuses(t, load(`${header}Ann,Bo,Cy,1`), 'AMBIGUOUS_COLUMNS', 'line 2', '"player3"');
  const pairs = header + 'Ann,Bo,,1\n'.repeat(10_000);
  t.is(await doubt(pairs), undefined);
  await refuses(t, load(`${pairs}Ann,Bo,Cy,1`), 'AMBIGUOUS_COLUMNS', 'line 10002');
  t.regex(await doubt(THREE, { columns: { a: 'player1', b: 'player2' } }), /"player3" was not/);
  t.regex(await doubt('team1,team2,score1,score2,score3\nP,Q,1,0,4'), /"score3" was not/);
  t.regex(await doubt('race,driver,driver2,place\n1,P,R,1\n1,Q,S,2'), /"driver2" was not/);
  t.is(await doubt('P,Q,7\nQ,P,8', { columns: { winner: '@1', loser: '@2' } }), undefined);
  const golf = 'player1,player2,player3,score1,score2,score3,winner\nAnn,Bo,Cy,70,68,77,Bo';
  t.regex(await doubt(golf), /most points.*--place/);
});

test('partners who are named as opponents are doubted', async (t) => {
  const columns = { a: 'player1', b: 'player2' };
  const doubles = 'player1,player2,opponent1,opponent2,result\nAnn,Bo,Cy,Di,1';
  t.regex(await doubt(doubles, { columns }), /"opponent1" was not read/);
});

test('line-ups and set scores beside two sides change nothing', async (t) => {
  for (const content of [
    'home_team,away_team,home_player_1,home_player_2,away_player_1,away_player_2,result\nP,Q,a,b,c,d,1',
    'Winner,Loser,W1,L1,W2,L2\nP,Q,6,4,6,3',
    'home,away,home1,home2,away1,away2,result\nP,Q,1,2,0,0,1',
  ]) {
    t.deepEqual(recordsOf(await load(content)), { 'P Q': [1, 1, 1] });
    t.is(await doubt(content), undefined);
  }
});

test('points are better when higher, and places that look like points are doubted', async (t) => {
  const text = 'game,player,score\n1,Ann,90\n1,Bo,60\n1,Cy,-2.5\n1,Di,DNF\n1,Ed,60';
  t.deepEqual(await read(text, { columns: { points: 'score' } }), ['Ann > Bo = Ed > Cy | Di']);
  await refuses(t, load(text), 'UNKNOWN_LAYOUT', '--points');
  await refuses(t, load(text, { columns: { points: 'score', place: 'game' } }), 'INVALID_OPTION');
  const asPlaces = (place, one, other) =>
    doubt(`game,player,${place}\n1,Ann,${one}\n1,Bo,${other}`, { columns: { place } });
  t.regex(await asPlaces('score', 90, 60), /upside down.*--points/);
  t.regex(await asPlaces('coins', 90, 60), /--points/);
  t.is(await asPlaces('at', 2, 1), undefined);
  t.is(await asPlaces('seconds', 90, 60), undefined);

  const wide = 'Ann,Bo,Cy\n40,0,77';
  const columns = { ranking: ['Ann', 'Bo', 'Cy'] };
  await refuses(t, load(wide, { columns }), 'AMBIGUOUS_COLUMNS', '"points"');
  t.deepEqual(await read(wide, { columns, rankingCells: 'points' }), ['Cy > Ann > Bo']);
});

const BALLOTS = 'rank1,rank2,rank3,count\nAnn,,,60\nBo,Cy,Ann,20\nCy,Bo,Ann,10\n';

test('those that a ballot leaves out can be put last', async (t) => {
  const expected = ['Ann | Bo Cy x60', 'Bo > Cy > Ann x20', 'Cy > Bo > Ann x10'];
  for (const content of [
    BALLOTS,
    BALLOTS.replace(',,,', ',NA,NA,'),
    BALLOTS.replace(',,,', ',undervote,overvote,'),
    'ranking,count\nAnn,60\nBo>Cy>Ann,20\nCy>Bo>Ann,10',
    'Ann,Bo,Cy,count\n1st choice,,,60\n3rd choice,1st choice,2nd choice,20\nThird,Second,First,10',
  ]) {
    t.deepEqual(await read(content, { unlisted: 'last' }), expected, content);
  }
  const warning = warningOf(await load(BALLOTS), 'SHORT_RANKINGS');
  t.is(warning.rows, 60);
  t.regex(warning.message, /60 rankings.*--unlisted/);
  await refuses(t, load('winner,loser\nP,Q', { unlisted: 'last' }), 'INVALID_OPTION');
  await refuses(t, load(`${BALLOTS}Total,,,90`, { unlisted: 'last' }), 'INVALID_FILE', 'total row');
  await refuses(t, load(BALLOTS, { unlisted: 'first' }), 'INVALID_OPTION');
});

test('a count under another name is pointed out', async (t) => {
  const { source } = await load(BALLOTS.replace('count', 'votes'));
  t.regex(source.description.join(), /"votes" seems to say how often.*--count/);
});

test('events of one name can be kept apart by file', async (t) => {
  const season = (...drivers) =>
    `race,driver,place,year\n${drivers.map((id, k) => `Lakeside,${id},${k + 1},${drivers[0] === 'A' ? 1 : 2}\n`).join('')}`;
  const from = (second, options = {}) =>
    Dataset.fromFiles({
      comparisons: [stream(season(...'ABC')), file('next.csv', season(...second))],
      ...options,
    });
  for (const options of [{}, { columns: { time: 'year' } }]) {
    const { message } = await t.throwsAsync(from('CBA', options));
    t.regex(message, /--event\) to "@file,race"/);
    t.notRegex(message, /--repeated|--time/);
  }
  for (const event of ['@file,race', ['@file', 'race']])
    t.deepEqual(rankingsOf(await from('CBA', { columns: { event } })), ['A > B > C', 'C > B > A']);
  t.regex(warningOf(await from('DEF'), 'DOUBTFUL_RESULTS').message, /@file,race/);

  const joined = season(...'ABC') + season(...'CBA').replace(/.*\n/, '');
  const { message } = await t.throwsAsync(load(joined), { code: 'REPEATED_ENTRANT' });
  t.regex(message, /tells them apart.*--event/);
  t.notRegex(message, /--repeated/);
});

test("a form's grid is read with no options", async (t) => {
  const two = await load('Rank the snacks [Figs],Rank the snacks [Nuts]\n1st choice,2nd choice');
  t.deepEqual(recordsOf(two), { 'Figs Nuts': [1, 1, 1] });
  for (const content of [
    'Timestamp,Age group,Q [Figs],Q [Nuts],Q [Oats]\n2024/01/02 10:00,2,Rank 1,Rank 3,Rank 2',
    'Q [1st choice],Q [2nd choice],Q [3rd choice]\nFigs,Oats,Nuts',
  ]) {
    t.deepEqual(await read(content), ['Figs > Oats > Nuts']);
  }
  const plain = await load('Q [Figs],Q [Nuts],Q [Oats]\n1,3,2');
  t.deepEqual(rankingsOf(plain), ['Q [Figs] > Q [Oats] > Q [Nuts]']);
  t.is(plain.source.labels.get('Q [Figs]'), 'Figs');
  const slip = 'Q [A],Q [B]\n1st choice,2nd choice\n2nd choice,1st choice\n1st choise,2nd choice';
  await refuses(t, load(slip), 'INVALID_VALUE', 'line 4');
  const twoQuestions = 'Q [A],Q [B],Q [C],R [D],R [E],R [F]\n1,2,3,3,2,1';
  await refuses(t, load(twoQuestions), 'UNKNOWN_LAYOUT', '--ranking');
});

test('the best and the worst may point to columns, or be coded in a row for each item', async (t) => {
  for (const content of [
    'option_a,option_b,option_c,best,worst\nFig,Nut,Oat,A,C',
    'option_a,option_b,option_c,best,worst\nOat,Fig,Nut,Option B,option_a',
    'item1,item2,item3,best,worst\nNut,Oat,Fig,3,2',
    'item0,item1,item2,best,worst\nNut,Oat,Fig,2,1',
    'set,item,choice\n1,Oat,−1\n1,Fig,1\n1,Nut,0',
  ]) {
    t.deepEqual(await read(content), ['Fig > Nut > Oat'], content);
  }
  t.deepEqual(await read('item1,item2,item3,best,worst\n3,1,2,1,3'), ['1 > 2 > 3']);
  const survey =
    'respondent,task,option,bw\n1,1,A,1\n1,1,B,0\n1,1,C,-1\n2,1,A,-1\n2,1,B,1\n2,1,C,0';
  t.deepEqual(await read(survey), ['A > B > C', 'B > C > A']);
  await refuses(t, load('p1,p2,p3,p4,winner\nAnn,Bo,Cy,Di,1\nAnn,Cy,Bo,Di,2'), 'INVALID_VALUE');
});

test('an excluded entrant is unplaced', async (t) => {
  t.deepEqual(await read('race,driver,place\n1,A,EX\n1,B,1\n1,C,2'), ['B > C | A']);
});

sharedTest("Burlington's ballots give what the same rows give", async (t) => {
  const comparisons = sharedPath('data/rankings/us_vt_btv_2009_03_mayor.normalized.csv');
  const ballots = new Map<string, string[]>();
  for (const line of readFileSync(comparisons, 'utf8').trim().split(/\r?\n/).slice(1)) {
    const [ballot, , name] = line.split(',');
    if (!name.startsWith('$')) ballots.set(ballot, [...(ballots.get(ballot) ?? []), name]);
  }
  const names = [...new Set([...ballots.values()].flat())];
  const rows = [...ballots.values()].map((ranking) => ({
    ranking,
    unplaced: names.filter((name) => !ranking.includes(name)),
  }));
  const repeatedEntrants = 'best';
  t.deepEqual(
    contentOf(await Dataset.fromFiles({ comparisons, unlisted: 'last', repeatedEntrants })),
    contentOf(await Dataset.fromRows({ comparisons: rows, repeatedEntrants })),
  );
});
