// Teams, categories and raters make sides. These tests read them back, against the rows that went in.
import test from 'ava';
import { leaseDataset } from '../../lib/data/dataset.js';
import { Dataset, fit, fitPath, Model } from '../../lib/index.js';
import { assertClose } from '../helpers/assertions.js';
import { testBoth } from '../helpers/backends.js';
import { sequence } from '../helpers/dense.js';
import { randomSource } from '../helpers/problems.js';

const stateOf = (dataset) => leaseDataset(dataset).state;
const LABELS = { category: 'topic', rater: 'judge' };
const PLAYERS = sequence(40, (k) => `p${String(k).padStart(2, '0')}`);

/** The first rows have single items, so that teams come as news. */
function gamesOf(count, largest, seed) {
  const random = randomSource(seed);
  return sequence(count, (row) => {
    const free = [...PLAYERS];
    const team = () =>
      sequence(1 + random.below(row < 20 ? 1 : largest), () =>
        free.splice(random.below(Math.min(free.length, 6 + row)), 1).pop(),
      );
    const extras = {
      topic: `t${random.below(2)}`,
      judge: random.below(3),
      season: random.below(2),
    };
    if (row % 5 === 4) return { ranking: sequence(3, () => ({ team: team() })), ...extras };
    if (row % 5 === 3) return { winner: team(), loser: team(), count: 2, ...extras };
    return { a: team(), b: team(), outcome: random.below(5) / 4, ...extras };
  });
}

function namesOf({ ids, sides: { members, categories, raters, positions } }) {
  return sequence(members.rows, (side) => {
    const team = [...members.columns.subarray(members.offsets[side], members.offsets[side + 1])];
    const labels = [categories, raters].map(({ labels, of }) => labels[of[side]]);
    return [team.map((item) => ids[item]), ...labels, positions[side]].join(' ');
  });
}

const essence = ({ ids, graph, survey, sides }) =>
  JSON.parse(
    JSON.stringify({ ids, graph, survey, sides }, (key, value) => {
      if (key === 'field') return undefined;
      return ArrayBuffer.isView(value) ? [...value] : value;
    }),
  );

testBoth('each side and each player has the wins of its rows', async (t, run) => {
  const comparisons = gamesOf(400, 3, 1);
  const state = stateOf(await Dataset.fromRows({ comparisons, ...LABELS }, run));
  const expected = { sides: new Map(), wins: PLAYERS.map(() => 0), games: PLAYERS.map(() => 0) };
  for (const row of comparisons) {
    const { count = 1, outcome = 1 } = row;
    const position = row.a ? 1 : 0;
    const results = row.ranking?.map(({ team }, place) => [team, 1 - place / 2, 0]) ?? [
      [row.a ?? row.winner, outcome, position],
      [row.b ?? row.loser, 1 - outcome, 0 - position],
    ];
    for (const [team, share, shown] of results) {
      const name = [team.toSorted(), row.topic, row.judge, shown].join(' ');
      expected.sides.set(name, (expected.sides.get(name) ?? 0) + count * share);
      for (const id of team) expected.wins[PLAYERS.indexOf(id)] += count * share;
      for (const id of team) expected.games[PLAYERS.indexOf(id)] += count;
    }
  }
  const { first, second, total, wins, rankings } = state.sides.graph;
  const names = namesOf(state);
  const found = names.map(() => 0);
  first.forEach((side, k) => (found[side] += wins[k]));
  second.forEach((side, k) => (found[side] += total[k] - wins[k]));
  rankings.items.forEach((side, k) => (found[side] += 1 - rankings.places[k] / 2));
  const byName = Object.fromEntries(names.map((name, side) => [name, found[side]]));
  t.deepEqual(byName, Object.fromEntries(expected.sides));
  t.is(names.length, expected.sides.size);
  assertClose(t, state.survey.wins, expected.wins, 1e-9);
  const games = state.survey.wins.map((won, item) => won + state.survey.losses[item]);
  assertClose(t, games, expected.games, 1e-9);
  t.is(state.survey.comparisonCount, 480);
});

testBoth(
  "with single items, the items' records are those of rows without labels",
  async (t, run) => {
    const random = randomSource(2);
    const comparisons = sequence(800, () => ({
      a: 20 * random.below(4),
      b: 1 + random.below(40),
      outcome: random.uniform(),
      context: { home: random.below(2) },
      topic: random.below(2),
      judge: random.below(2),
    }));
    const labelled = await Dataset.fromRows({ comparisons, ...LABELS }, run);
    const plain = await Dataset.fromRows({ comparisons }, run);
    for (const column of ['first', 'second', 'total', 'wins', 'squares', 'context']) {
      assertClose(t, stateOf(labelled).graph[column], stateOf(plain).graph[column], 1e-9);
    }
    const [ignoring, without] = await Promise.all(
      [labelled, plain].map((data) => fit(data, { lambda: 1, ...run })),
    );
    assertClose(t, ignoring.scores, without.scores, 1e-7);
    t.true((await fit(labelled, run)).spread > 0);
  },
);

testBoth('order, appending, arrays and saving all give the same sides', async (t, run) => {
  for (const labels of [{}, LABELS]) {
    const comparisons = gamesOf(120, 4, 3);
    const options = { ...labels, time: 'season', timeUnit: 'number' };
    const of = (rows) => Dataset.fromRows({ comparisons: rows, ...options }, run);
    const whole = await of(comparisons);
    const expected = essence(stateOf(whole));
    let grown = await of(comparisons.slice(0, 10));
    for (const rows of [comparisons.slice(10, 30), comparisons.slice(30)]) {
      const loaded = Model.fromBytes((await fit(grown, { pooled: true, ...run })).toBytes());
      grown = await loaded.dataset.append({ comparisons: rows }, run);
    }
    t.deepEqual(essence(stateOf(grown)), expected);
    t.deepEqual(
      essence(stateOf(await of(comparisons.toReversed()))).sides.members,
      expected.sides.members,
    );

    const teams = { items: [], offsets: [0] };
    const add = (team) => {
      teams.items.push(...team.map((id) => PLAYERS.indexOf(id)));
      return teams.offsets.push(teams.items.length) - 2;
    };
    const columnsOf = (rows) => ({
      time: rows.map((row) => row.season),
      ...(labels.rater && {
        category: rows.map((row) => row.topic),
        rater: rows.map((row) => row.judge),
      }),
    });
    const [pairs, races] = [
      comparisons.filter((row) => row.a),
      comparisons.filter((row) => row.ranking),
    ];
    const input = {
      ids: PLAYERS,
      a: pairs.map((row) => add(row.a)),
      b: pairs.map((row) => add(row.b)),
      outcome: pairs.map((row) => row.outcome),
      ...columnsOf(pairs),
      rankings: {
        items: races.flatMap((row) => row.ranking.map(({ team }) => add(team))),
        offsets: sequence(races.length + 1, (k) => 3 * k),
        ...columnsOf(races),
      },
    };
    const fromArrays = await Dataset.fromArrays({ ...input, teams }, run);
    t.deepEqual(essence(stateOf(fromArrays)), essence(stateOf(await of([...pairs, ...races]))));
  }
});

test('team-mates are in one group, whoever stands in for whom', async (t) => {
  const comparisons = [
    { winner: ['a', 'b'], loser: ['c', 'd'] },
    { winner: ['e', 'f', 'g'], loser: 'h' },
  ];
  const { survey } = stateOf(await Dataset.fromRows({ comparisons }));
  t.deepEqual([...survey.component], [0, 0, 0, 0, 1, 1, 1, 1]);
});

test('what has no meaning is refused by code', async (t) => {
  const refuses = (row, options, code, message) =>
    t.throwsAsync(Dataset.fromRows({ comparisons: [row], ...options }), { code, message });
  await refuses({ winner: ['a', 'b'], loser: ['b', 'c'] }, {}, 'REPEATED_PLAYER', /row 1.*"b"/);
  await refuses({ ranking: [{ team: ['a', 'a'] }, 'c'] }, {}, 'REPEATED_PLAYER', /"a"/);
  await refuses({ winner: sequence(101, String), loser: 'x' }, {}, 'LIMIT_EXCEEDED', /101 players/);
  await refuses({ winner: [], loser: 'x' }, {}, 'INVALID_VALUE', /at least one/);
  await refuses({ winner: 'a', loser: 'b' }, { rater: 'judge' }, 'INVALID_VALUE', /"judge"/);
  await refuses({}, { rater: 'x', category: 'x' }, 'INVALID_OPTION', /both/);
  const comparisons = [{ winner: ['a', 'b'], loser: 'c' }];
  const teams = await Dataset.fromRows({ comparisons });
  await t.throwsAsync(teams.append({ comparisons, rater: 'judge' }), { code: 'INVALID_OPTION' });
  for (const call of [
    () => fit(teams, { lambda: 1 }),
    () => fit(teams, { pooled: false }),
    () => fitPath(teams),
  ]) {
    await t.throwsAsync(call, { code: 'TEAMS_NEED_POOLING' });
  }
});
