/*
 * Chess games in Portable Game Notation, as a row of tags for each. Moves are only scanned for
 * comments and the result: the parsers on npm decode them all, and want the file as one string.
 */
import { detach } from '../../data/names/names.js';
import { describe } from '../../support/errors.js';
import { keyOf } from '../column-names.js';
import { checkRowLength, FILE_LIMITS, invalidLine } from '../refusals.js';
import { type Batch, batchOf, type Table } from '../table.js';
import { countLines } from './text.js';

const USUAL_TAGS = ['White', 'Black', 'Result', 'Date'];

const COMMENT = /\{[^}]*\}|;[^\n]*|(?<![^\n])%[^\n]*/;
/** The value may go on in the next lines, and hold quotes that are not escaped, as some programs write them. */
const TAG = /\[\s*([\w+#=:-]+)\s*"(.*?(?:\n(?!\[).*?){0,50}?)(?<!(?<!\\)\\)"\s*\]/;
const RESULT = /\*|(?<![\w-])(?:1-0|0-1|1\/2-1\/2|½-½)(?![\w-])/;
/** What may follow some moves. A lone { or [ opens a comment or a tag that has not closed. */
const TOKEN = RegExp(`${COMMENT.source}|${TAG.source}|(${RESULT.source})|[(){[]|$`, 'g');
const STARTS_GAME = /\n\[(?:Event|White) ".*"\]\s*\n/;
const OPEN_COMMENT = 'a comment opens with { but does not close.';
/** A game that nobody played, or that both lost: as 0-0, +/- and -:+. */
const FORFEIT = /^(0-0|[-+][-/:]?[-+])$/;
const LONGEST_BROKEN_TAG = 1000;

export function looksLikePgn(name: string, start: string): boolean {
  return /^\s*\[\w+\s+".*"\s*\]/.test(start) || /\.pgn(\.gz)?$/i.test(name);
}

interface Game {
  line: number;
  /** By name, in lower case and without underscores. */
  tags: Map<string, string>;
  /** The result after the moves. */
  ending?: string;
}

/** A comment may quote a game's tags, but a brace that closes a later game's comment does not close it. */
function swallowsGame(comment: string): boolean {
  const at = comment.search(STARTS_GAME);
  return at >= 0 && comment.includes('{', at);
}

function startsAnother(name: string, { tags }: Game, isInMoves: boolean): boolean {
  const isRepeat = tags.has(name);
  if (isRepeat && ['white', 'black', 'result'].includes(name)) return true;
  // Before the players, stray text is not yet the moves.
  return (isInMoves || (isRepeat && name === 'event')) && tags.has('black');
}

/** The games that end in each piece of text. */
async function* gamesIn(texts: AsyncIterable<string>, table: Table): AsyncGenerator<Game[]> {
  const games: Game[] = [];
  let rest = '';
  let line = 1;
  let isInMoves = false;
  /** The game's result before each variation that is open. One inside it is not the game's. */
  const outerEndings: Game['ending'][] = [];
  const unclosed = (): Error => {
    const ofTag = `expected a tag such as [White "Ann"] but found ${describe(rest.split('\n', 1)[0])}.`;
    return invalidLine(table, line, rest[0] === '{' ? OPEN_COMMENT : ofTag);
  };
  const read = ([token, tag, value, result]: RegExpMatchArray): void => {
    const game = games.at(-1);
    if (tag) {
      const name = tag.toLowerCase().replace(/[_-]/g, '');
      if (!game || startsAnother(name, game, isInMoves)) games.push({ line, tags: new Map() });
      const { tags } = games[games.length - 1];
      if (tags.size < FILE_LIMITS.columns) tags.set(name, value);
      outerEndings.length = 0;
      isInMoves = false;
    } else if (result) {
      const problem = `the result ${result} belongs to no game. Are a game's tags missing?`;
      if (!game || game.ending) throw invalidLine(table, line, problem);
      game.ending = result.replace('½-½', '1/2-1/2');
      isInMoves = true;
    } else if (game && token === '(') {
      outerEndings.push(game.ending);
      game.ending = undefined;
    } else if (game && token === ')' && outerEndings.length > 0) {
      game.ending = outerEndings.pop();
    } else if (swallowsGame(token)) {
      throw invalidLine(table, line, OPEN_COMMENT);
    }
  };
  for await (const piece of texts) {
    checkRowLength(rest, table, line, 'Is a comment left open, or the file of another format?');
    rest += piece;
    // Only whole lines are read, and to search a long one at every piece would take quadratic time.
    if (!piece.includes('\n')) continue;
    const text = rest;
    let done = 0;
    for (const found of text.slice(0, text.lastIndexOf('\n') + 1).matchAll(TOKEN)) {
      const moves = text.slice(done, found.index);
      isInMoves ||= moves.trim() !== '';
      line += countLines(moves);
      done = found.index;
      if (found[0] === '{' || found[0] === '[') break;
      read(found);
      line += countLines(found[0]);
      done += found[0].length;
    }
    rest = text.slice(done);
    if (rest[0] === '[' && rest.includes('\n', LONGEST_BROKEN_TAG)) throw unclosed();
    yield games.splice(0, games.length - 1);
  }
  if (/^[{[]/.test(rest)) throw unclosed();
  yield games;
}

function resultOf({ line, tags, ending = '*' }: Game, table: Table): string {
  const tag = (tags.get('result') ?? '').replace('½-½', '1/2-1/2').replaceAll(' ', '');
  if (FORFEIT.test(tag)) return '*';
  if (['', '*', '?'].includes(tag)) return ending;
  if (ending === '*' || ending === tag || !/^(1-0|0-1|1\/2-1\/2)$/.test(tag)) return tag;
  throw invalidLine(table, line, `the Result tag is ${tag}, but the moves end in ${ending}.`);
}

function cellOf(game: Game, tag: string, table: Table): string {
  if (tag === 'result') return resultOf(game, table);
  const value = game.tags.get(tag) ?? '';
  if (tag === 'date' && !/^\d/.test(value)) return game.tags.get('utcdate') ?? value;
  if (game.tags.has(tag) && /^[\s?]*$/.test(value)) return '?';
  return detach(value.replace(/ ?\n\s*/g, ' ').replace(/\\(["\\])/g, '$1'));
}

export async function* pgnRows(texts: AsyncIterable<string>, table: Table): AsyncGenerator<Batch> {
  const { columns } = table;
  table.unknownId = '?';
  const tags = new Map(USUAL_TAGS.map((tag, column) => [tag.toLowerCase(), column]));
  for await (const games of gamesIn(texts, table)) {
    if (games.length > 0 && columns.length === 0) columns.push(...USUAL_TAGS);
    // Other tags are columns only on request, or WhiteTeam and BlackTeam could pass for the sides.
    for (const wanted of table.expectation.names) {
      const tag = keyOf(wanted);
      if (tags.has(tag) || !games.some((game) => game.tags.has(tag))) continue;
      tags.set(tag, columns.length);
      columns.push(wanted);
    }
    const rows = games.map((game) => {
      const cells: string[] = [];
      for (const [tag, column] of tags) cells[column] = cellOf(game, tag, table);
      return cells;
    });
    const lines = games.map(({ line }) => line);
    if (rows.length > 0) yield batchOf(rows, lines);
  }
}
