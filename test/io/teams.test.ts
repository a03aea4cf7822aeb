/* Teams, categories and raters in tables. Each is read as the same rows would be. */
import test from 'ava';
import { Dataset } from '../../lib/index.js';
import { refuses, stateOf, warningOf } from '../data/inspect.js';
import { sharedPath, sharedTest } from '../helpers/shared.js';
import { load, parquet } from './files.js';

function sidesOf(dataset) {
  const { ids, sides } = stateOf(dataset);
  const plain = (key, value) => (ArrayBuffer.isView(value) ? [...value] : value);
  return JSON.parse(JSON.stringify({ ids, sides }, plain));
}

const fromRows = async (comparisons, options = {}) =>
  sidesOf(await Dataset.fromRows({ comparisons, ...options }));
const jsonLines = (rows) => rows.map((row) => JSON.stringify(row)).join('\n');

const GAMES = [
  { winner: ['Ann', 'Bo'], loser: ['Cy', 'Di'] },
  { winner: ['Di'], loser: ['Bo', 'Cy'] },
];
const byPlayer = (head, won, lost) =>
  `${head}\n1,x,Ann,${won}\n1,y,Cy,${lost}\n2,x,Di,${won}\n1,x,Bo,${won}\n1,y,Di,${lost}\n2,y,Bo,${lost}\n2,y,Cy,${lost}`;
const inColumns = (head, first = '', second = first) =>
  `${head}\nAnn,Bo,Cy,Di${first}\nDi,,Bo,Cy${second}`;

const FORMS = [
  [inColumns('winner1,winner2,loser1,loser2')],
  [inColumns('winner,winner2,loser,loser2')],
  [inColumns('winner,winner_partner,loser,loser_partner')],
  [inColumns('w_player1,w_player2,l_player1,l_player2')],
  [
    inColumns(
      'winner1_id,winner2_id,loser1_id,loser2_id,winner1_age,winner2_age,loser1_age,loser2_age',
      ',1,2,3,4',
    ),
  ],
  [inColumns('player1,player2,opponent1,opponent2,result', ',1')],
  [inColumns('player1,player2,opponent1,opponent2,score1,score2', ',21,3')],
  [inColumns('player,partner,opponent1,opponent2,result', ',W')],
  [inColumns('a1,a2,b1,b2,winner', ',a')],
  [inColumns('red1,red2,blue1,blue2,winner', ',Red')],
  [inColumns('team1_player1,team1_player2,team2_player1,team2_player2,winner', ',1')],
  ['home1,home2,away1,away2,away_score,home_score\nCy,Di,Ann,Bo,2,1\nDi,NA,Bo,Cy,0,3'],
  [inColumns('p,q,r,s'), { columns: { winner: 'p,q', loser: ['r', 's'] } }],
  [inColumns('p,q,r,s,t', ',1'), { columns: { a: '@1,@2', b: 'r,s', outcome: 't' } }],
  [
    parquet({
      winner1: ['Ann', 'Di'],
      winner2: ['Bo', null],
      loser1: ['Cy', 'Bo'],
      loser2: ['Di', 'Cy'],
    }),
  ],
  [
    parquet({ p: ['Ann', 'Di'], q: ['Bo', null], r: ['Cy', 'Bo'], s: ['Di', 'Cy'] }),
    { columns: { winner: 'p,q', loser: 'r,s' } },
  ],
  [
    jsonLines([
      { winner1: 'Ann', winner2: 'Bo', loser1: 'Cy', loser2: 'Di' },
      { winner1: 'Di', loser1: 'Bo', loser2: 'Cy' },
    ]),
  ],
  [jsonLines(GAMES)],
  [jsonLines(GAMES.map(({ winner, loser }) => ({ a: loser, b: winner, winner })))],
  [jsonLines(GAMES.map(({ winner, loser }) => ({ ranking: [{ team: winner }, { team: loser }] })))],
  [`winner;loser\n"[""Ann"", ""Bo""]";['Cy', 'Di']\n['Di'];['Bo','Cy']`],
  ['winner,loser\nAnn + Bo,Cy+Di\nDi,Bo+Cy', { teamSeparator: '+' }],
  ['a,b,winner\nAnn/Bo,Cy/Di,Ann/Bo\nBo/Cy,Di,Di', { teamSeparator: '/' }],
  ['ranking\nAnn+Bo > Cy+Di\nDi > Bo+Cy', { teamSeparator: '+', columns: { ranking: 'ranking' } }],
  [byPlayer('match,team,player,won', 'True', 'False')],
  [byPlayer('match,team,player,win', 1, 0)],
  [byPlayer('match,side,player,result', 'W', 'L')],
  [byPlayer('game,team,player,place', 1, 2)],
  [byPlayer('game,crew,player,goals', 3, 1), { columns: { team: 'crew', points: 'goals' } }],
];

for (const [k, [content, options]] of FORMS.entries()) {
  const title = typeof content === 'string' ? content.split('\n')[0] : 'Parquet';
  test(`form ${k + 1} holds teams: ${title}`, async (t) => {
    t.deepEqual(sidesOf(await load(content, options)), await fromRows(GAMES));
  });
}

test('a team is still a team after its first player has become known', async (t) => {
  const text = `winner1,winner2,loser1,loser2\n${'Ann,Bo,Cy,Di\n'.repeat(10_000)}`;
  const data = await load(text);
  t.deepEqual(sidesOf(data), await fromRows([{ ...GAMES[0], count: 10_000 }]));
  t.regex(data.source.description.join(), /"winner" is the team of "winner1" and "winner2"/);
});

test('what only looks like a team stays one item', async (t) => {
  const drivers = 'race,team,driver,place\n1,x,Ann,1\n1,y,Cy,2\n1,x,Bo,3\n1,y,Di,4';
  for (const text of [
    'winner,loser\nAnn+Bo,Cy & Di',
    'winner;loser\n[0.1, 0.5];[deleted]',
    drivers,
  ]) {
    t.is(stateOf(await load(text)).sides, undefined);
  }
  const items = 'id\nC++\nAnn\nBo';
  const data = await load('winner,loser\nC++,Ann+Bo', { teamSeparator: '+', items });
  t.deepEqual([...stateOf(data).survey.wins], [1, 0, 0]);
});

test('bad teams are refused at their place', async (t) => {
  const head = 'winner1,winner2,loser1,loser2\nAnn,Bo,Cy,Di\n';
  await refuses(t, load(`${head}Ann,Bo,Cy,Ann`), 'REPEATED_PLAYER', 'line 3', '"Ann"');
  await refuses(
    t,
    load('winner,loser\nAnn+,Bo', { teamSeparator: '+' }),
    'INVALID_VALUE',
    'line 2',
  );
  const differing = 'game,team,player,place\n1,x,Ann,1\n1,x,Bo,2\n1,y,Cy,3';
  await refuses(
    t,
    load(differing, { columns: { team: 'team' } }),
    'INVALID_VALUE',
    'line 3',
    '"x"',
  );
  const ballots = load(byPlayer('game,team,player,place', 1, 2), { unlisted: 'last' });
  await refuses(t, ballots, 'INVALID_OPTION', 'teams');
  t.is(warningOf(await load(`${head}Ann,Bo,Bo,Ann`), 'SELF_COMPARISONS').rows, 1);
});

test('categories and raters are read only when named, and raters are pointed out', async (t) => {
  const text = 'a,b,outcome,topic,judge\nP,Q,1,code,r1\nQ,P,0.5,maths,r2\nP,R,0,code,r2';
  const labels = { category: 'topic', rater: 'judge' };
  const rows = text
    .split('\n')
    .slice(1)
    .map((line) => {
      const [a, b, outcome, topic, judge] = line.split(',');
      return { a, b, outcome: Number(outcome), topic, judge };
    });
  const [plain, named] = [await load(text), await load(text, { columns: labels })];
  t.deepEqual(sidesOf(named), await fromRows(rows, labels));
  t.is(stateOf(plain).sides, undefined);
  t.regex(plain.source.description.join(), /"judge" seems to say who judged.*--rater/);
  t.notRegex(named.source.description.join(), /--rater/);

  const ballots = 'voter,item,place,topic\nv,P,1,x\nv,Q,2,x\nv,R,3,x\nw,R,1,y\nw,P,2,y';
  const columns = { category: 'topic', rater: 'voter' };
  const rankings = [
    { ranking: ['P', 'Q', 'R'], topic: 'x', voter: 'v' },
    { ranking: ['R', 'P'], topic: 'y', voter: 'w' },
  ];
  t.deepEqual(sidesOf(await load(ballots, { columns })), await fromRows(rankings, columns));
});

test('a garbled accent that passes for UTF-8 is read alike in all of a Western file', async (t) => {
  const garbled = 'Verg\xcc\xa9,Bo\n';
  const text = `winner,loser\n${garbled}${'Ann,Bo\n'.repeat(10_000)}Zo\xeb,Bo\n${garbled}`;
  const { ids } = await load(Buffer.from(text, 'latin1'));
  t.deepEqual(ids, ['Ann', 'Bo', 'Verg\u0329', 'Zoë']);
});

sharedTest('five seasons of beach volleyball need no options', async (t) => {
  const data = await Dataset.fromFiles({ comparisons: sharedPath('data/teams') });
  // The files have 23,534 rows, of which two have one pair on both sides.
  t.is(data.comparisonCount, 23_532);
  t.true(data.ids.includes('April Ross'));
});
