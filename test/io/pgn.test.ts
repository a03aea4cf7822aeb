import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import test from 'ava';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { CareRankError } from '../../lib/index.js';
import { contentOf, recordsFor, recordsOf, refuses, warningOf } from '../data/inspect.js';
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
  await fc.assert(property, { seed: 6, numRuns: 200 });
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
  await fc.assert(property, { seed: 7, numRuns: 1000 });
  t.true(refused > 100);
});
