// The data behind released.json. Changing a value here changes what the release would have answered.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Park and Miller's generator, so that the data owe nothing to the library. */
export function uniforms(seed) {
  let state = seed;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

const IDS = [...'ABCDEFGHIJKL'].map((letter) => `team${letter}`);
const INTRINSIC = { teamC: 1.2, teamH: -1.1 };

/** The last item never plays. `note` is missing for one that does. */
export const ITEMS_AND_IDLE = [...IDS, 'idle'].map((id, i) => ({
  id,
  name: `The ${id}`,
  size: 1 + ((i * 5) % 13),
  rich: i % 2 === 0,
  kind: ['x', 'y', 'z'][i % 3],
  year: 2000 + (i % 4 === 0 ? 1 : 0),
  note: i === 4 ? null : (i * 7) % 5,
}));

export const ITEMS = ITEMS_AND_IDLE.slice(0, -1);
export const COVARIATES = ['log(size)', 'rich', 'kind(ref=y)'];

function strength({ id, size, rich, kind }) {
  return 0.9 * Math.log(size) + (rich ? 0.4 : 0) + (kind === 'z' ? -0.5 : 0) + (INTRINSIC[id] ?? 0);
}

function play(count) {
  const next = uniforms(20261);
  const pick = (choices) => Math.floor(next() * choices);
  return Array.from({ length: count }, () => {
    const first = pick(IDS.length);
    const second = (first + 1 + pick(IDS.length - 1)) % IDS.length;
    const neutral = next() < 0.25;
    const rest = pick(3) - 1;
    const margin =
      strength(ITEMS[first]) - strength(ITEMS[second]) + (neutral ? 0 : 0.3) + 0.2 * rest;
    const won = next() < 1 / (1 + Math.exp(-margin));
    return {
      a: IDS[first],
      b: IDS[second],
      outcome: next() < 0.05 ? 0.5 : Number(won),
      count: 1 + pick(2),
      weight: 1 + pick(2) / 2,
      cluster: `rater${pick(60)}`,
      neutral,
      rest,
    };
  });
}

export const GAMES = play(4000);
export const PLAIN_GAMES = GAMES.map(({ a, b, outcome }) => ({ a, b, outcome }));
export const FULL_GAMES = GAMES.map(({ neutral, rest, ...game }) => ({
  ...game,
  context: { home: neutral ? 0 : 1, rest },
}));

export function csv(rows, delimiter = ',') {
  const lines = [Object.keys(rows[0]), ...rows.map(Object.values)];
  return lines.map((fields) => `${fields.join(delimiter)}\n`).join('');
}

export function writeFile(folder, name, content) {
  const path = join(folder, name);
  writeFileSync(path, content);
  return path;
}

/** The games in each layout, under names that say nothing, with the `columns` that read them. */
export const LAYOUTS = {
  'winner and loser': {
    columns: { winner: 'up', loser: 'down' },
    rows: GAMES.filter(({ outcome }) => outcome !== 0.5).map(({ a, b, outcome }) =>
      outcome === 1 ? { up: a, down: b } : { up: b, down: a },
    ),
  },
  'sides and a winner': {
    columns: { a: 'p', b: 'q', winner: 'up' },
    rows: GAMES.map(({ a, b, outcome }) => ({ p: a, q: b, up: [b, 'tie', a][2 * outcome] })),
  },
  'sides and scores': {
    columns: { a: 'p', b: 'q', scoreA: 'made', scoreB: 'lost' },
    rows: GAMES.map(({ a, b, outcome }) => ({ p: a, q: b, made: 2 * outcome, lost: 1 })),
  },
  'sides and win counts': {
    columns: { a: 'p', b: 'q', winsA: 'made', winsB: 'lost', ties: 'even' },
    rows: GAMES.map(({ a, b, outcome, count }) => ({
      p: a,
      q: b,
      made: outcome === 1 ? count : 0,
      lost: outcome === 0 ? count : 0,
      even: outcome === 0.5 ? count : 0,
    })),
  },
  'sides and an outcome': {
    columns: {
      a: 'p',
      b: 'q',
      outcome: 'went',
      count: 'times',
      weight: 'stake',
      cluster: 'judge',
    },
    rows: GAMES.map(({ a, b, outcome, count, weight, cluster, neutral, rest }) => ({
      p: a,
      q: b,
      went: outcome,
      times: count,
      stake: weight,
      judge: cluster,
      abroad: neutral,
      rest,
    })),
  },
};
