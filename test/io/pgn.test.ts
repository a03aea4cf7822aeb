import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import test from 'ava';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { CareRankError } from '../../lib/index.js';
import { contentOf, recordsFor, recordsOf, refuses, timesOf, warningOf } from '../data/inspect.js';
import { load } from './files.js';

const game = (white, black, result, moves = '1. e4 e5', tags = '') =>
  `[Event "Open"]\n[White "${white}"]\n[Black "${black}"]\n[Result "${result}"]\n${tags}\n${moves} ${result}\n\n`;

const TEAMS = '[WhiteTeam "A"]\n[BlackTeam "B"]\n';
const PGN =
  game(
    'Réti, R',
    'Euwe, M',
    '1-0',
    '1. Nf3 { 0-1 was likely;\n[%clk 0:03] } d5 ; {1/2-1/2\n',
    TEAMS,
  ) +
  game('Euwe, M', 'Bo \\"Rook\\" Li', '1/2-1/2', '1. O-O (1. 0-0-0) $1') +
  game('Bo \\"Rook\\" Li', 'Réti, R', '0-1');
const CSV =
  'white,black,result\n"Réti, R","Euwe, M",1-0\n"Euwe, M",Bo "Rook" Li,1/2-1/2\nBo "Rook" Li,"Réti, R",0-1';

test('reads games as their CSV, however they were saved', async (t) => {
  const expected = contentOf(await load(CSV));
  for (const content of [
    PGN,
    `\ufeff\n${PGN.replaceAll('\n', '\r\n')}`,
    PGN.replaceAll('\n\n', '\n').replaceAll(']\n[Black', '] [Black').trimEnd(),
    PGN.replaceAll(/\[Result .*\n/g, ''),
    PGN.replaceAll('\\"', '"'),
    iconv.encode(PGN, 'latin1'),
    iconv.encode(PGN, 'utf-16le', { addBOM: true }),
    gzipSync(PGN),
  ]) {
    t.deepEqual(contentOf(await load(content)), expected);
  }
});

test('skips and counts games that are unfinished, or whose player is unknown', async (t) => {
  const data = await load(PGN + game('X', 'Y', '*') + game('?', 'Y', '1-0'));
  t.is(data.ids.length, 3);
  t.like(warningOf(data, 'SKIPPED_ROWS'), { rows: 2 });
});

test('skips and counts forfeits, and games without a player', async (t) => {
  const odd = ['0-0', '+/-', '-/+', '--+', '-:-'].map((result) => game('X', 'Y', result, ''));
  const data = await load([...odd, game('', 'Y', '1-0'), game('X', ' ', '0-1'), PGN].join(''));
  t.deepEqual(contentOf(data), contentOf(await load(CSV)));
  t.like(warningOf(data, 'SKIPPED_ROWS'), { rows: 7 });
});

test('skips and counts games without a date, only where times are asked for', async (t) => {
  const undated = game('X', 'Y', '1-0', '', '[Date "????.??.??"]') + game('X', 'Y', '0-1');
  const content = undated + game('P', 'Q', '1-0', '', '[Date "1997.??.??"]');
  const data = await load(content, { columns: { time: 'Date' } });
  t.deepEqual([data.ids, timesOf(data)], [['P', 'Q'], ['1997-01-01T00:00:00.000Z']]);
  t.like(warningOf(data, 'SKIPPED_ROWS'), { rows: 2 });
  t.is((await load(content)).comparisonCount, 3);
  t.notRegex((await load(undated)).source.description.join(), /--time/);
});

test('a game without moves does not take the date of the next', async (t) => {
  const tags = (day) =>
    `[Event "E"]\n[Date "2024.01.0${day}"]\n[White "P"]\n[Black "Q"]\n[Result "1-0"]\n\n`;
  const data = await load(tags(1) + tags(2), { columns: { time: 'Date' } });
  t.deepEqual(timesOf(data), ['2024-01-01T00:00:00.000Z', '2024-01-02T00:00:00.000Z']);
});

test('reads broken tags, tags inside comments and results inside variations', async (t) => {
  const expected = contentOf(await load(CSV));
  for (const content of [
    PGN.replaceAll('[White "', '[White\n"'),
    PGN.replaceAll('Euwe, M', 'Euwe,\n M'),
    PGN.replace('$1', '{ Compare\n[Event "Other"]\n[White "X"]\n1. d4 1-0 }'),
    PGN.replace('$1', '(1. d4 (1. c4 0-1) d5 1-0) (1. a3 *)'),
    PGN.replace('$1', '(1. d4 1-0)').replaceAll(/\[Result .*\n/g, ''),
  ]) {
    t.deepEqual(contentOf(await load(content)), expected, content);
  }
});

test('finds a tag whose name has an underscore', async (t) => {
  const content = game('P', 'Q', '1-0', '', '[White_Team "A"]\n[Black_Team "B"]');
  t.deepEqual((await load(content)).ids, ['P', 'Q']);
  const columns = { a: 'White_Team', b: 'Black_Team', outcome: 'Result' };
  t.deepEqual(recordsOf(await load(content, { columns })), { 'A B': [1, 1, 1] });
});

test("offers other tags as columns, and White's first move as home advantage", async (t) => {
  const content =
    game('P', 'Q', '1-0', '', '[Round "1"]') + game('Q', 'P', '1-0', '', '[Round "2"]');
  const data = await load(content, { columns: { cluster: 'round' }, homeAdvantage: true });
  t.deepEqual(recordsOf(data), { 'P Q @1 1': [1, 1, 1], 'P Q @2 -1': [1, 0, 0] });
});

test('refuses what would lose or invert a game', async (t) => {
  const fine = game('P', 'Q', '1-0');
  await refuses(
    t,
    load(game('P', 'Q', '1-0', '{ open') + PGN),
    'INVALID_FILE',
    'line 6',
    'comment',
  );
  await refuses(t, load(fine.replace('e5 1-0', 'e5 0-1')), 'INVALID_FILE', 'line 1', '0-1');
  await refuses(t, load(`${fine}1. d4 1-0`), 'INVALID_FILE', 'line 8', 'tags');
  await refuses(t, load(`${fine}[White "R`), 'INVALID_FILE', 'line 8', 'tag');
  await refuses(
    t,
    load(fine + fine.replace('[Black "Q"]', '')),
    'INVALID_VALUE',
    'line 8, column "Black"',
  );
  const endless = Readable.from(
    (function* () {
      for (yield fine; ;) yield 'x'.repeat(1 << 16);
    })(),
  );
  await refuses(t, load('', { comparisons: endless }), 'LIMIT_EXCEEDED', 'line 8');
});

const OUTCOMES = { '1-0': 1, '0-1': 0, '1/2-1/2': 0.5 };
const anyName = fc.constantFrom('P', 'Zoë', 'O"Neil', 'a\\b', '[x]', '{y}', 'z;1-0', '*');
const anyMoves = fc.array(
  fc.constantFrom(
    '1.',
    'e4',
    '0-0',
    '\n',
    '(',
    ')',
    '$10',
    '{1-0}',
    '{\n[%eval "x"]\n*}',
    '; 0-1 {\n',
    '\n% [ 1-0\n',
  ),
);
const anyGames = fc
  .array(
    fc.record({
      a: anyName,
      b: anyName,
      result: fc.constantFrom(...Object.keys(OUTCOMES)),
      moves: anyMoves,
    }),
  )
  .map((games) => [...games, { a: 'P', b: 'Q', result: '1-0', moves: [] }]);
const escaped = (name) => name.replace(/["\\]/g, '\\$&');
const textOf = (games) =>
  games
    .map(({ a, b, result, moves }) => game(escaped(a), escaped(b), result, moves.join(' ')))
    .join('');

test('any games are read as they were written', async (t) => {
  const property = fc.asyncProperty(anyGames, async (games) => {
    const rows = games.map(({ a, b, result }) => ({ a, b, outcome: OUTCOMES[result] }));
    t.deepEqual(recordsOf(await load(textOf(games))), recordsFor(rows), textOf(games));
  });
  await fc.assert(property, { seed: 6, numRuns: 60 });
});

test('one wrong character gives a coded error, or leaves every game accounted for', async (t) => {
  const anyDamage = fc.tuple(fc.nat(), fc.nat(1), fc.constantFrom('', ...'[]{}";%*\\\n x'));
  let refused = 0;
  const property = fc.asyncProperty(anyGames, anyDamage, async (games, [place, cut, put]) => {
    const text = textOf(games);
    const at = place % text.length;
    const data = await load(text.slice(0, at) + put + text.slice(at + cut), {
      format: 'pgn',
    }).catch((error) => error);
    if (data instanceof CareRankError) return Boolean(++refused) && data.code !== 'INTERNAL_ERROR';
    const left = data.warnings.reduce((sum, { rows = 0 }) => sum + rows, 0);
    return data.comparisonCount + left === games.length;
  });
  await fc.assert(property, { seed: 7, numRuns: 300 });
  t.true(refused > 30);
});
