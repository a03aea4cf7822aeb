import test from 'ava';
import { Dataset, fit } from '../../lib/index.js';
import { contentOf, recordsOf, refuses, warningOf } from '../data/inspect.js';
import { assertClose } from '../helpers/assertions.js';
import { testBoth } from '../helpers/backends.js';
import { sharedPath, sharedTest } from '../helpers/shared.js';
import { load } from './files.js';

/** P beats Q twice, loses once and ties once. */
const SERIES = { 'P Q': [4, 2.5, 2.25] };

const LAYOUTS = {
  'a winner by id': 'First_pokemon,Second_pokemon,Winner\nP,Q,P\nQ,P,P\nP,Q,Q\nP,Q,draw',
  'arena labels': 'model_a,model_b,winner\nP,Q,model_a\nQ,P,Model B\nP,Q,b\nP,Q,tie (bothbad)',
  'left and right': 'right,left,winner\nQ,P,left\nP,Q,RIGHT\nQ,P,right\nQ,P,tie',
  outcomes: 'a,b,outcome,count\nP,Q,1,2\nQ,P,1.0,1\nP,Q,.5,1\nP,Q,1,0',
  'outcomes in words': 'player1,player2,result\nP,Q,W\nQ,P,loss\nP,Q,Q\nP,Q,Draw',
  'chess results': 'White,Black,Result\nP,Q,1-0\nQ,P,0-1\nP,Q,0-1\nP,Q,½-½',
  'H, A and D': 'HomeTeam,AwayTeam,Result\nP,Q,H\nQ,P,A\nP,Q,A\nP,Q,D',
  scores: 'home_team,away_team,home_score,away_score\nP,Q,10,9\nQ,P,0,1\nP,Q,-1,0\nP,Q,2,2.0',
  'win counts': 'a,b,wins_a,wins_b,ties,count\nP,Q,1,1,0,2\nQ,P,0,1,1,2',
  'one column per result':
    'model_a,model_b,winner_model_a,winner_model_b,winner_tie\nP,Q,1,0,0\nQ,P,0,1,0\nP,Q,0,1,0\nP,Q,0,0,1',
  'sides beside winner and loser': 'a,b,winner,loser\nP,Q,P,Q\nQ,P,P,Q\nP,Q,Q,P\nP,Q,tie,tie',
  'scores after each side': 'Visitor,PTS,Home,PTS\nP,99,Q,98\nQ,80,P,101\nP,7,Q,9\nP,1,Q,1',
  'scores named after the sides':
    'visitor,home,h_goals,v_goals\nP,Q,0,1\nQ,P,2,1\nP,Q,1,0\nP,Q,1,1',
  'football-data columns':
    'HomeTeam,AwayTeam,FTHG,FTAG,FTR\nP,Q,2,0,H\nQ,P,0,1,A\nP,Q,0,1,A\nP,Q,1,1,D',
  'a label': 'worker,left,right,label\nw,P,Q,P\nw,Q,P,P\nv,P,Q,Q\nv,P,Q,tie',
  'a choice of side A': 'condition_A,condition_B,is_A_selected\nP,Q,1\nQ,P,0\nP,Q,0\nP,Q,0.5',
  'a choice of side B': 'condition_A,condition_B,is_B_selected\nP,Q,0\nQ,P,1\nP,Q,1\nP,Q,0.5',
  'a score in one cell': 'Team 1,FT,Team 2\nP,4-1,Q\nQ,0–3,P\nP,9 - 10,Q\nP,2:2,Q',
  'a score as the result': 'home,away,result\nP,Q,4-1\nQ,P,0-10\nP,Q,0:1\nP,Q,2-2',
  '1, X and 2': 'home,away,result\nP,Q,1\nQ,P,2\nP,Q,2\nP,Q,X',
  '1 and 2 as the winner': 'player1,player2,winner\nP,Q,1\nQ,P,2\nP,Q,2\nP,Q,tie',
  '1.5 as a tie': 'generator_1,generator_2,preference\nP,Q,1.0\nQ,P,2.0\nP,Q,2\nP,Q,1.5',
  signs: 'a,b,result\nP,Q,1\nQ,P,-1\nP,Q,−1\nP,Q,0',
  'half wins': 'a,b,wins_a,wins_b\nP,Q,2.5,1.5',
  'a winner and scores that agree':
    'a,b,winner,score_a,score_b\nP,Q,P,1,0\nQ,P,P,,\nP,Q,Q,0,2\nP,Q,,1,1',
  'a winner, a loser and scores':
    'home,away,home_score,away_score,winning_team,losing_team\nP,Q,1,0,P,Q\nQ,P,0,1,P,Q\nP,Q,0,1,Q,P\nP,Q,1,1,,',
  'a matrix': ',P,Q\nP,NA,2.5\nQ,1.5,NA',
  'a result that is no outcome': 'a,b,winner,result\nP,Q,P,KO\nQ,P,P,KO\nP,Q,Q,KO\nP,Q,tie,KO',
};

for (const [name, content] of Object.entries(LAYOUTS)) {
  test(`finds the layout with ${name}`, async (t) => {
    t.deepEqual(recordsOf(await load(content)), SERIES);
  });
}

test('reads winners and losers, and says which columns it used', async (t) => {
  const data = await load('W1,W2,Loser,Winner,Count\n6,6,Q,P,3\n6,6,P,Q,1');
  t.deepEqual(recordsOf(data), { 'P Q': [4, 3, 3] });
  t.regex(
    data.source.description[0],
    /games.csv: read "Winner" as winner, "Loser" as loser, "Count" as count/,
  );
});

test('follows stated columns, and labels follow the names of swapped sides', async (t) => {
  const columns = { a: 'us', b: 'Them', scoreA: 'for', scoreB: 'against', weight: '' };
  const stated = await load('us,them,for,against,winner,weight\nP,Q,2,1,?,heavy', { columns });
  t.deepEqual(recordsOf(stated), { 'P Q': [1, 1, 1] });
  const swapped = await load('model_a,model_b,winner\nP,Q,model_a\nP,Q,left', {
    columns: { a: 'model_b', b: 'model_a' },
  });
  t.deepEqual(recordsOf(swapped), { 'P Q': [2, 2, 2] });
  await refuses(
    t,
    load('a,b,winner\nP,Q,P', { columns: { winner: 'winer' } }),
    'UNKNOWN_COLUMN',
    '"winner"',
  );
  await refuses(
    t,
    load('a,b,winner\nP,Q,P', { columns: { score_a: 'x' } }),
    'UNKNOWN_OPTION',
    '"scoreA"',
  );
});

test('asks where two readings are plausible', async (t) => {
  const asks = (content, ...parts) => refuses(t, load(content), 'AMBIGUOUS_COLUMNS', ...parts);
  await asks('a,b,winner,score_a,score_b\nP,Q,P,1,1', 'columns.winner', '--winner', '--score-a');
  await asks('a,b,team1,team2,outcome\nP,Q,R,S,1', 'columns.a', '--b', '"team1" and "team2"');
  await asks('HomeTeam,AwayTeam,FTHG,FTAG,FTR\nP,Q,1,0,H\nP,Q,1,0,D', 'line 3', '"FTR"');
  await asks('winner,loser,tied\nP,Q,no\nP,Q,yes', 'line 3', '"tied"');
  await asks('winner,loser,draw\nP,Q,true', '"draw"');
  await asks('a,b,winner,Winner\nP,Q,P,Q', '"Winner"');
  await refuses(t, load('P,Q\nQ,R'), 'UNKNOWN_LAYOUT', '"P", "Q"', 'header', '--wins-a');
  await refuses(t, load('a,b,winner\nP,Q,P', { columns: { a: 'a', b: 'a' } }), 'UNKNOWN_LAYOUT');
});

test('lets the items table or the winner labels settle which columns are the sides', async (t) => {
  const content = 'model_x,model_y,winner,left,right\n1,2,left,P,Q';
  t.deepEqual((await load(content)).ids, ['P', 'Q']);
  t.deepEqual((await load(content, { items: 'id\n1\n2' })).ids, ['1', '2']);
});

test('refuses any other winner, with file, line and value', async (t) => {
  for (const winner of ['R', 'both', 'p', '1', 'tie?']) {
    const loading = load(`a,b,winner\nP,Q,P\n\nP,Q,${winner}`);
    await refuses(t, loading, 'INVALID_VALUE', 'games.csv, line 4, column "winner"', `"${winner}"`);
  }
  await refuses(t, load('a,b,winner\nP,Q,'), 'INVALID_VALUE', 'line 2', 'nothing');
  await refuses(t, load('a,b,winner\nP,Q,0'), 'INVALID_VALUE', '--outcome');
});

test('gives the win to a side whose id is also a label, unless the file uses both', async (t) => {
  const data = await load('a,b,winner\nP,tie,tie\nP,Q,tie\nB,A,A');
  t.deepEqual(recordsOf(data), { 'P tie': [1, 0, 0], 'P Q': [1, 0.5, 0.25], 'A B': [1, 1, 1] });
  await refuses(t, load('a,b,winner\nB,A,A\nB,C,A'), 'AMBIGUOUS_WINNER', 'line 3');
  await refuses(t, load('a,b,winner\nB,C,A\nB,A,A'), 'AMBIGUOUS_WINNER', 'line 3');
});

test('names the line and column of a bad outcome, count or score', async (t) => {
  t.is(recordsOf(await load('a,b,outcome\nP,Q,0.75'))['P Q'][1], 0.75);
  for (const [header, cells, column] of [
    ['outcome', '1.2', 'outcome'],
    ['outcome', 'NaN', 'outcome'],
    ['outcome', '', 'outcome'],
    ['outcome', '-1', 'outcome'],
    ['outcome,count', '1,-2', 'count'],
    ['outcome,count', '1,', 'count'],
    ['outcome,weight', '1,-1', 'weight'],
    ['outcome,cluster', '1,', 'cluster'],
    ['score_a,score_b', '1,NA', 'score_b'],
    ['wins_a,wins_b', '0.5,1', 'wins_a'],
  ]) {
    await refuses(
      t,
      load(`a,b,${header}\nP,Q,${cells}`),
      'INVALID_VALUE',
      `line 2, column "${column}"`,
    );
  }
});

test('keeps ids as the text they are, and matches a number to its digits', async (t) => {
  const ids = ['1', '007', '12345678901234567891', '__proto__', 'NA'];
  const items =
    '{"id":1}\n{"id":"007"}\n{"id":12345678901234567891}\n{"id":"__proto__"}\n{"id":"NA"}';
  const content = `winner,loser\n${ids.map((id, k) => `${id},${ids.at(k - 1)}`).join('\n')}`;
  t.like(await load(content, { items }), { ids, comparisonCount: 5 });
  await refuses(t, load('winner,loser\n1,7', { items }), 'UNKNOWN_ID', 'line 2', 'leading zeros');
  await refuses(t, load(content, { items: 'id\n1\n2\n1' }), 'DUPLICATE_ID', 'line 4', 'line 2');
  t.deepEqual(warningOf(await load('winner,loser\nAnn,Bo\nBo,ann'), 'SIMILAR_IDS').ids, [
    'Ann',
    'ann',
  ]);
});

testBoth('reads home advantage, context, weights and clusters', async (t, run) => {
  const content =
    'home,away,winner,neutral,rest,w,ref\nP,Q,P,FALSE,2,1,x\nQ,P,P,no,0,3,y\nP,Q,Q,TRUE,-1,1,y';
  const columns = { weight: 'w', cluster: 'ref' };
  const data = await load(content, { homeAdvantage: true, context: ['rest'], columns, ...run });
  t.like(data, { contextNames: ['home', 'rest'], clusterCount: 2 });
  t.deepEqual(recordsOf(data), {
    'P Q @x 1 2': [1, 1, 1],
    'P Q @y *3 -1 0': [1, 1, 1],
    'P Q @y 0 -1': [1, 0, 0],
  });
  t.deepEqual((await load(content, { columns: { context: ['rest'] } })).contextNames, ['rest']);
  await refuses(
    t,
    load(content, { columns: { neutral: 'neutral' } }),
    'INVALID_OPTION',
    '--home-advantage',
  );
  await refuses(
    t,
    load(content.replace('no', '?'), { homeAdvantage: true }),
    'INVALID_VALUE',
    'line 3',
  );
  await refuses(t, load('winner,loser\nP,Q', { homeAdvantage: true }), 'UNKNOWN_LAYOUT', '--a');
});

test('counts a tally row in which an item meets itself once', async (t) => {
  const data = await load('a,b,wins_a,wins_b\nP,P,2,1\nP,Q,1,1');
  t.like(warningOf(data, 'SELF_COMPARISONS'), { rows: 1 });
});

test('reads labels and covariates from the items file', async (t) => {
  const items = '#,Name, top speed ,API\n2,Bo,4,x\n1,,2,y';
  const options = { items, covariates: ['Top_Speed', 'api'], columns: { label: 'name' } };
  const data = await load('winner,loser\n1,2', options);
  t.like(contentOf(data), { covariateNames: ['Top_Speed', 'api=y'], covariates: [4, 0, 2, 1] });
  t.deepEqual(Object.fromEntries(data.source.labels), { 1: '1', 2: 'Bo' });
  t.regex(data.source.description.join('\n'), /"#" as id[^]*the reference is "x"/);
  await refuses(t, load('winner,loser\n1,2', { items: 'k,v\n1,1\n2,2' }), 'UNKNOWN_LAYOUT', '--id');
});

test('gives equal scores from a file of ties', async (t) => {
  const model = await fit(await load('a,b,winner\nP,Q,tie\nQ,R,draw\nR,P,tie'));
  assertClose(t, model.scores, [0, 0, 0], 1e-9);
});

testBoth('scores an extra item of the items file from its covariates', async (t, run) => {
  const options = { items: 'id,size\nR,2\nQ,0\nP,1', covariates: ['size'], ...run };
  const data = await load('winner,loser,count\nP,Q,7\nQ,P,3', options);
  const model = await fit(data, { lambda: Infinity, tau: 0, ...run });
  assertClose(t, model.score('R') - model.score('Q'), 2 * Math.log(7 / 3), 1e-5);
});

const shared = (name) => sharedPath(`data/${name}`);

sharedTest('loads the Pokémon, LLMFAO and football files unedited', async (t) => {
  const pokemon = await Dataset.fromFiles({
    comparisons: shared('combats.csv'),
    items: shared('pokemon.csv'),
    covariates: ['log(Attack)', 'Legendary', 'Type 1'],
  });
  t.deepEqual([pokemon.comparisonCount, pokemon.ids.length], [50_000, 800]);

  const votes = { comparisons: shared('llmfao_crowd-comparisons.csv') };
  const items = shared('llmfao_models.jsonl');
  const columns = { cluster: 'worker' };
  const models = await Dataset.fromFiles({ ...votes, items, covariates: ['api'], columns });
  const tied = Object.values(recordsOf(models)).reduce((sum, [, s, q]) => sum + 4 * (s - q), 0);
  t.deepEqual([models.comparisonCount, tied], [8931, 3471]);
  t.is((await Dataset.fromFiles(votes)).ids.length, 59);

  const comparisons = shared('international_results.csv');
  const football = await Dataset.fromFiles({ comparisons, homeAdvantage: true });
  t.is(football.comparisonCount, 49_520);
  t.is(warningOf(football, 'DISCONNECTED').groups.length, 2);
});
