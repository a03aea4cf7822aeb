/* Logs, ballots and forms in which more than two meet. */
import test from 'ava';
import { rankingsOf, recordsOf, refuses, warningOf } from '../data/inspect.js';
import { load } from './files.js';

const read = async (text, options?) => rankingsOf(await load(text, options));
const doubt = async (text, options?) =>
  warningOf(await load(text, options), 'DOUBTFUL_RESULTS')?.message;

const THREE = 'player1,player2,player3,score1,score2,score3\nAnn,Bo,Cy,40,31,77\n';

test('a numbered sibling of a used column is never ignored unsaid', async (t) => {
  const header = 'player1,player2,player3,result\n';
  await refuses(t, load(`${header}Ann,Bo,Cy,1`), 'AMBIGUOUS_COLUMNS', 'line 2', '"player3"');
  const pairs = header + 'Ann,Bo,,1\n'.repeat(30_000);
  t.is(await doubt(pairs), undefined);
  await refuses(t, load(`${pairs}Ann,Bo,Cy,1`), 'AMBIGUOUS_COLUMNS', 'line 30002');
  t.regex(await doubt(THREE, { columns: { a: 'player1', b: 'player2' } }), /"player3" was not/);
  t.regex(await doubt('team1,team2,score1,score2,score3\nP,Q,1,0,4'), /"score3" was not/);
  t.regex(await doubt('race,driver,driver2,place\n1,P,R,1\n1,Q,S,2'), /"driver2" was not/);
  t.is(await doubt('P,Q,7\nQ,P,8', { columns: { winner: '@1', loser: '@2' } }), undefined);
  await refuses(t, load(THREE), 'AMBIGUOUS_COLUMNS', '"player3"');
});

test('teams are refused, and no flag is advised', async (t) => {
  for (const content of [
    'player1,player2,opponent1,opponent2,result\nAnn,Bo,Cy,Di,1',
    'player1,player2,opponent1,opponent2,score1,score2\nAnn,Bo,Cy,Di,21,3',
    'player,partner,opponent1,opponent2,result\nAnn,Bo,Cy,Di,W',
    'winner1,winner2,loser1,loser2\nAnn,Bo,Cy,Di',
    'winner,winner2,loser,loser2\nAnn,Bo,Cy,Di',
    'winner,winner_partner,loser,loser_partner\nAnn,Bo,Cy,Di',
    'a1,a2,b1,b2,winner\nAnn,Bo,Cy,Di,a',
    'team1_player1,team1_player2,team2_player1,team2_player2,winner\nAnn,Bo,Cy,Di,1',
  ]) {
    const { message } = await t.throwsAsync(load(content), { code: 'UNKNOWN_LAYOUT' }, content);
    t.regex(message, /seems to hold teams/);
    t.notRegex(message, /--/);
  }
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

test('an excluded entrant is unplaced', async (t) => {
  t.deepEqual(await read('race,driver,place\n1,A,EX\n1,B,1\n1,C,2'), ['B > C | A']);
});
