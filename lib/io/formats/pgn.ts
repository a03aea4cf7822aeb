/*
 * Chess games in Portable Game Notation, as a row of tags for each. Moves are only scanned for
 * comments and the result: the parsers on npm decode them all, and want the file as one string.
 */
import { detach } from '../../data/names/names.js';
import { describe } from '../../support/errors.js';
import { keyOf } from '../column-names.js';
import { FILE_LIMITS, invalidLine } from '../refusals.js';
import { type Batch, batchOf, type Table } from '../table.js';
import { inLines } from './text.js';

const USUAL_TAGS = ['White', 'Black', 'Result', 'Date'];

/** The value may hold quotes that are not escaped, as some programs write them. */
const TAG = /\[\s*([\w+#=:-]+)\s*"(.*?)(?<!(?<!\\)\\)"\s*\]\s*/y;
/** In moves: what opens a comment or a tag, a variation's brackets, or a result. */
const MARK = /[{;[*()]|(?<![\w-])(?:1-0|0-1|1\/2-1\/2|½-½)(?![\w-])/g;
const STARTS_GAME = /^\[(?:Event|White) ".*"\]\s*$/;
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

/** Takes a line at a time, and collects the games that have ended. */
class GameReader {
  readonly games: Game[] = [];
  line = 0;
  #game: Game | undefined;
  #isInMoves = false;
  /** The line on which the comment that is still open began. */
  #commentLine: number | undefined;
  /** Whether that comment holds a game's tags, which it either quotes or has swallowed. */
  #commentHasTags = false;
  /** A tag that goes on in the next line. */
  #broken: { text: string; line: number } | undefined;
  /** How many variations are open, and the game's own result before them. */
  #depth = 0;
  #mainEnding: string | undefined;

  constructor(readonly table: Table) {}

  read(line: string): void {
    this.line++;
    if (this.#broken && (line.startsWith('[') || this.#broken.text.length > LONGEST_BROKEN_TAG))
      throw this.#unfinished();
    if (!this.#commentLine && line.startsWith('%')) return;
    if (this.#commentLine) this.#commentHasTags ||= STARTS_GAME.test(line);
    const text = this.#broken ? `${this.#broken.text} ${line.trim()}` : line;
    for (let at = 0; at < text.length;) {
      at = this.#commentLine ? this.#afterComment(text, at) : this.#nextMark(text, at);
    }
  }

  end(): void {
    if (this.#broken || this.#commentLine) throw this.#unfinished();
    this.#endGame();
  }

  #afterComment(text: string, from: number): number {
    const close = text.indexOf('}', from);
    // A brace that closes a later game's comment does not close this one.
    if (this.#commentHasTags && text.slice(from, close < 0 ? undefined : close).includes('{'))
      throw this.#unfinished();
    if (close < 0) return text.length;
    this.#commentLine = undefined;
    this.#commentHasTags = false;
    return close + 1;
  }

  /** Deals with the next thing that is not a move, and returns where it ends. */
  #nextMark(text: string, from: number): number {
    MARK.lastIndex = from;
    const found = MARK.exec(text);
    if (text.slice(from, found?.index).trim() !== '') this.#isInMoves = true;
    if (!found || found[0] === ';') return text.length;
    if (found[0] === '[') return this.#tag(text, found.index);
    if (found[0] === '{') this.#commentLine = this.line;
    else if (found[0] === '(' || found[0] === ')') this.#variation(found[0] === '(' ? 1 : -1);
    else this.#ending(found[0].replace('½-½', '1/2-1/2'));
    return found.index + found[0].length;
  }

  #tag(text: string, at: number): number {
    TAG.lastIndex = at;
    const found = TAG.exec(text);
    if (!found) {
      this.#broken = { text: text.slice(at).trimEnd(), line: this.#broken?.line ?? this.line };
      return text.length;
    }
    this.#broken = undefined;
    const name = found[1].toLowerCase().replace(/[_-]/g, '');
    const isRepeat = ['white', 'black', 'result'].includes(name) && this.#game?.tags.has(name);
    const isNextEvent = name === 'event' && this.#game?.tags.has(name);
    // Before the players, stray text is not yet the moves.
    const isOver = (this.#isInMoves || isNextEvent) && this.#game?.tags.has('black');
    if (isOver || isRepeat) this.#endGame();
    this.#depth = 0;
    this.#isInMoves = false;
    this.#game ??= { line: this.line, tags: new Map() };
    if (this.#game.tags.size < FILE_LIMITS.columns) this.#game.tags.set(name, found[2]);
    return at + found[0].length;
  }

  /** A result inside a variation is not the game's. */
  #variation(step: number): void {
    if (!this.#game || this.#depth + step < 0) return;
    if (this.#depth === 0) this.#mainEnding = this.#game.ending;
    this.#depth += step;
    this.#game.ending = this.#depth === 0 ? this.#mainEnding : undefined;
  }

  #ending(result: string): void {
    this.#isInMoves = true;
    if (!this.#game || this.#game.ending !== undefined) {
      const problem = `the result ${result} belongs to no game. Are a game's tags missing?`;
      throw invalidLine(this.table, this.line, problem);
    }
    this.#game.ending = result;
  }

  #endGame(): void {
    if (this.#game) this.games.push(this.#game);
    this.#game = undefined;
  }

  /** About the tag or comment that is still open. */
  #unfinished(): Error {
    const { text, line = this.#commentLine ?? 0 } = this.#broken ?? {};
    const ofTag = text && `expected a tag such as [White "Ann"] but found ${describe(text)}.`;
    return invalidLine(this.table, line, ofTag ?? 'a comment opens with { but does not close.');
  }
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
  return detach(value.replace(/\\(["\\])/g, '$1'));
}

export async function* pgnRows(texts: AsyncIterable<string>, table: Table): AsyncGenerator<Batch> {
  const { columns } = table;
  table.unknownId = '?';
  const reader = new GameReader(table);
  const tags = new Map(USUAL_TAGS.map((tag, column) => [tag.toLowerCase(), column]));
  function* take(): Generator<Batch> {
    const games = reader.games.splice(0);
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
  for await (const lines of inLines(texts, table)) {
    for (const line of lines) reader.read(line);
    yield* take();
  }
  reader.end();
  yield* take();
}
