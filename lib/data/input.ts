import type { Run } from '../engine/task.js';

/** Ids are text. A number is taken as its decimal string. */
export type Id = string | number | bigint;

export interface ComparisonExtras {
  /** How many times the row happened: a whole number, 1 by default. */
  count?: number;
  /** How much the row matters, 1 by default. Unlike `count`, it is not more evidence. */
  weight?: number;
  /** The rater, prompt or other group whose rows are not independent. On all rows or none. */
  cluster?: Id;
  /** Circumstances that favour `a`, or `winner`. A row without any has 0 for all. */
  context?: Readonly<Record<string, number>>;
}

/** An item, or a team of them. */
export type Side = Id | readonly Id[];

/** In a ranking, where a plain list is a tie. */
export type RankedSide = Id | { team: readonly Id[] };

/** `outcome` is a's result: 1 won, 0 lost, 0.5 tied, or anything between. */
export type ComparisonRow = ComparisonExtras &
  ({ winner: Side; loser: Side } | { a: Side; b: Side; outcome: number });

/** More than two at once. `unplaced` are behind all the others, in no known order. */
export type RankingRow = Omit<ComparisonExtras, 'context'> &
  (
    | {
        /** Best first. A list inside it is a tie. */
        ranking: readonly (RankedSide | readonly RankedSide[])[];
        unplaced?: readonly RankedSide[];
      }
    | { winner: Side; unplaced: readonly RankedSide[] }
  );

export type RepeatPolicy = 'error' | 'best';

export interface RankingOptions {
  /** For an item that is in one ranking twice: refuse (the default), or keep its best place. */
  repeatedEntrants?: RepeatPolicy;
}

/** An id and the item's columns. The second form admits interfaces, the first object literals. */
export type ItemRow = { id: Id; [column: string]: unknown } | { id: Id };

export type MissingPolicy = 'error' | 'mean' | 'drop';

export interface CovariateOptions {
  /** Columns of the items table: `name`, `log(name)`, `category(name)` or `name(ref=level)`. */
  covariates?: readonly string[];
  /** For a missing covariate: refuse (the default), use the mean, or drop the item. */
  missing?: MissingPolicy;
}

export type DateOrder = 'dmy' | 'mdy' | 'ymd';

/** Epoch milliseconds, epoch seconds, or plain numbers such as seasons. */
export type TimeUnit = 'ms' | 's' | 'number';

export type TimeKind = 'date' | 'number';

export interface TimeOptions {
  /** For dates such as 01/02/2024. By default the whole column must show it. */
  dateOrder?: DateOrder;
  /** What numbers mean as times. By default their size decides. */
  timeUnit?: TimeUnit;
}

/** A comparison with more fields, such as its time. The first form admits interfaces. */
export type RowWithFields =
  | (ComparisonExtras & { a: Id | readonly Id[]; b: Id | readonly Id[]; [field: string]: unknown })
  | ComparisonRow
  | RankingRow
  | ((ComparisonRow | RankingRow) & { [field: string]: unknown });

export interface RowsInput extends CovariateOptions, RankingOptions, TimeOptions, Run {
  comparisons: Iterable<RowWithFields> | AsyncIterable<RowWithFields>;
  /** The field of every comparison that holds its time: a Date, a date as text, or a number. */
  time?: string;
  /** The field that holds a's or the winner's lead. Its sign is the result, if the row has no other. */
  margin?: string;
  /** The field that holds its category, such as a topic or a surface. Each gets a board. */
  category?: string;
  /** The field that says who judged it. */
  rater?: string;
  items?: Iterable<ItemRow> | AsyncIterable<ItemRow>;
}

export type NumberColumn = ArrayLike<number> | ArrayLike<bigint>;

/** `values` is row-major, with one column for each name. */
export interface NamedColumns {
  names: readonly string[];
  values: NumberColumn;
}

/** Ranking r has the entries from `offsets[r]` up to, but without, `offsets[r + 1]`. */
export interface RankingArrays {
  /** Item indexes; best first, unless there are `places`. */
  items: NumberColumn;
  /** From 0 to the length of `items`. */
  offsets: NumberColumn;
  /** One for each of `items`. Lower is better, equal places tie, and Infinity or 2³² − 1 is unplaced. */
  places?: NumberColumn;
  /** This and the rest have one value for each ranking. */
  count?: NumberColumn;
  weight?: NumberColumn;
  cluster?: ArrayLike<Id>;
  category?: ArrayLike<Id>;
  rater?: ArrayLike<Id>;
  time?: NumberColumn;
}

export interface ArraysInput extends RankingOptions, Run {
  ids?: ArrayLike<Id>;
  /** In place of `ids`, which are then '0', '1', … */
  itemCount?: number;
  /** Item indexes. With `rankings`, there need be none. */
  a?: NumberColumn;
  b?: NumberColumn;
  /** Team t has the `items` from `offsets[t]` up to `offsets[t + 1]`. `a`, `b` and `rankings.items` then index teams. */
  teams?: Pick<RankingArrays, 'items' | 'offsets'>;
  /** By default 1: a won. */
  outcome?: NumberColumn;
  /** a's lead. Without `outcome`, its sign is the result. */
  margin?: NumberColumn;
  count?: NumberColumn;
  weight?: NumberColumn;
  cluster?: ArrayLike<Id>;
  category?: ArrayLike<Id>;
  /** With `outcome`, a and b are taken to be as the rater saw them. */
  rater?: ArrayLike<Id>;
  /** Plain numbers such as seasons, or with `timeUnit`, dates. */
  time?: NumberColumn;
  /** The times are epoch milliseconds. */
  timeUnit?: 'ms';
  /** One row for each item. */
  covariates?: NamedColumns;
  /** One row for each comparison. */
  context?: NamedColumns;
  rankings?: RankingArrays;
  /**
   * Reads the rows' typed arrays in slices instead of copying them before the call returns, so that
   * no amount of them holds the event loop. Leave them alone until the promise settles.
   */
  borrow?: boolean;
}

/** A path, a file URL, `'-'` for standard input, or a stream, which is read and closed. */
export type FileSource = string | URL | AsyncIterable<Uint8Array | string>;

export type FileFormat = 'csv' | 'tsv' | 'json' | 'jsonl' | 'parquet' | 'xlsx' | 'pgn' | 'preflib';

/**
 * What numbers in an outcome column mean. `share`: 1 won, 0 lost, or between. `side`: 1 or 2 for the
 * side that won, and 0 or 1.5 a tie. `sign`: 1 won, 0 tied, −1 lost. `points`: 2, 1 and 0.
 */
export type OutcomeCoding = 'share' | 'side' | 'sign' | 'points';

export type DecimalMark = '.' | ',';

/**
 * Which column holds what, where the usual names do not say: a name, a position such as `'@3'`, or a
 * nested field such as `'score.ft'`. `''` ignores a usual name.
 */
export interface Columns {
  /** Of the items file. */
  id?: string;
  /** Of the items file: a name to show for each id. Several columns are joined by spaces. */
  label?: string | readonly string[];
  /** This and the next three take a column for each player of a team. */
  a?: string | readonly string[];
  b?: string | readonly string[];
  winner?: string | readonly string[];
  loser?: string | readonly string[];
  outcome?: string;
  /** Both scores in one cell, such as `4-1`. */
  score?: string;
  scoreA?: string;
  scoreB?: string;
  winsA?: string;
  winsB?: string;
  ties?: string;
  /** With a row for each entrant: its race or ballot, which may take several columns, or `'@file'`, to tell. */
  event?: string | readonly string[];
  /** The entrant. With a row for each event, this and its `place` or `points` take a column for each. */
  item?: string | readonly string[];
  /** With a row for each player: tells the teams of an event apart. */
  team?: string;
  /** Lower is better. */
  place?: string | readonly string[];
  /** In place of `place`: higher is better. */
  points?: string | readonly string[];
  /** With a row for each ranking: columns of ids, best first; a column for each item; or one list. */
  ranking?: string | readonly string[];
  /** A list of ids, beside a `ranking` list or a `winner`. */
  unplaced?: string;
  /** With a row for each choice from a set: the columns of the set, or one list. */
  shown?: string | readonly string[];
  best?: string;
  worst?: string;
  count?: string;
  weight?: string;
  cluster?: string;
  /** A topic, a surface or the like; each gets a board. Like `rater`, never used unless named. */
  category?: string;
  /** Who judged. */
  rater?: string;
  /** A date, or a number such as a season. Never used unless named. */
  time?: string;
  /** By how much the game was won. Where nothing else says who won, it is a's lead. Never used unless named. */
  margin?: string;
  /** True where neither side is at home. */
  neutral?: string;
  /** The same as the `context` option. */
  context?: readonly string[];
}

export interface TextOptions {
  /** Such as `'windows-1251'`. UTF-8, UTF-16 and Windows-1252 are recognised without it. */
  encoding?: string;
  /** Settles what `1,234` and `1.234` mean; the other mark may then group thousands. */
  decimal?: DecimalMark;
  /** Of the comparisons file. By default each file's content decides. */
  format?: FileFormat;
  /** The sheet of a workbook, or the list in a JSON object: its name, or its position from 1. */
  sheet?: string | number;
}

export interface FilesInput
  extends CovariateOptions, RankingOptions, TextOptions, TimeOptions, Run {
  /** A file or a folder, or a list of them. */
  comparisons: FileSource | readonly FileSource[];
  items?: FileSource;
  /** As `sheet`, for the items. */
  itemsSheet?: string | number;
  /** Whether the comparisons have a header. In doubt only where columns are given by position. */
  header?: boolean;
  /** By default the values decide. */
  outcomeCoding?: OutcomeCoding;
  /** What the cells of `columns.ranking` hold. By default the names and the values decide. */
  rankingCells?: 'ids' | 'places' | 'points';
  /** An item that a ranking leaves out took no part (the default) or, as on a ballot, is behind the rest. */
  unlisted?: 'absent' | 'last';
  /** Keeps the rows that meet every condition: `'COL=A,B'` or `'COL!=A'`. `'COL!='` leaves out blanks. */
  where?: string | readonly string[];
  /** Parts the players of a team in one cell, as `'+'` does in `Ann+Bo`. A list needs none. */
  teamSeparator?: string;
  columns?: Columns;
  /** Numeric columns of the comparisons file, stated for side a. */
  context?: readonly string[];
  /** Adds the context column `home`: 1 for side a, or 0 where the venue is neutral. */
  homeAdvantage?: boolean;
  /** Uses by how much each game was won: from its scores, its sets, or a graded verdict. */
  margins?: boolean;
}

/** How the files of a Dataset were understood. */
export interface DatasetSource {
  /** Plain lines that say which columns were read as what. Empty unless read from files. */
  readonly description: readonly string[];
  /** From `columns.label`, or names beside the compared ids; saved with a model. Items appended later have none. */
  readonly labels?: ReadonlyMap<string, string>;
}
