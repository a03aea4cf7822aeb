import { basename } from 'node:path';
import type { Command } from 'commander';
import {
  type Board,
  type BoardOptions,
  type BoardRow,
  type CautiousRow,
  type Dataset,
  fit,
  type Model,
  rank,
} from '../../index.js';
import { coefficientColumns, type Column } from '../../report/columns.js';
import { type Digest, digestOf, hasCovariates, shownCoefficients } from '../../report/digest.js';
import {
  basis,
  describeData,
  describeEngine,
  describeFit,
  findings,
  reliabilityFinding,
} from '../../report/findings.js';
import { promises } from '../../report/promises.js';
import { raterFindings } from '../../report/raters.js';
import { gapText, scaleFor } from '../../report/scale.js';
import { whole } from '../../report/text.js';
import { checkEnoughDraws } from '../../support/draws.js';
import { addAnchorFlag, type AnchorFlags, findAnchor } from '../anchor.js';
import {
  addFieldFlags,
  eligibleOptions,
  type FieldFlags,
  inCategory,
  noteLeftOff,
} from '../field.js';
import { addFitFlags, checkFitFlags, type FitFlags, namedEstimate } from '../fitting.js';
import {
  addExamples,
  addInferenceFlags,
  addMarginalFlag,
  addOutputFlags,
  addRunFlags,
  inferenceOptions,
  runOptions,
  shortenHelp,
  wholeNumber,
} from '../flags.js';
import { proseLines, tableLines } from '../formats.js';
import { addInputFlags, checkInputFlags, type InputFlags, readDataset } from '../input.js';
import { addLikelyFlag, type LikelyFlags, showsLikely } from '../likely.js';
import { printCsv, printOutput, rankColumns, withElo } from '../output.js';
import { checkOutputs, writeLines } from '../paths.js';
import { Directory } from '../saved.js';
import { checkSheetName, writeSheet } from '../sheet.js';
import type { Terminal } from '../terminal.js';

interface RankFlags extends InputFlags, FitFlags, FieldFlags, LikelyFlags, AnchorFlags {
  marginal?: boolean;
  out?: string;
  top?: number;
  report?: string;
  title?: string;
  save?: string;
}

/** What JSON has of the digest, after the leaderboard. */
const JSON_FIELDS = [
  ...(['coefficients', 'freeCoefficients', 'goodnessOfFit', 'method', 'reason'] as const),
  ...(['lambda', 'tau', 'spread', 'drift', 'period', 'time', 'summary', 'level'] as const),
  ...(['simultaneous', 'standouts', 'crossValidation', 'leftOff', 'anchor', 'engine'] as const),
  ...(['prior', 'reliability', 'category'] as const),
];

const COMMON_FLAGS = [
  ...['--items', '--label', '--covariates', '--winner', '--loser', '--home-advantage', '--time'],
  ...['--min-comparisons', '--format', '--elo', '--top', '--report', '--out', '--save'],
];

function* summaryLines(digest: Digest, rows: BoardRow[], width: number): Generator<string> {
  const scale = scaleFor(digest);
  const columns: Column<BoardRow>[] = rankColumns(digest);
  if (hasCovariates(digest)) {
    columns.push({ title: 'Intrinsic', cell: (row) => gapText(scale, row.intrinsic) });
  }
  columns.push({ title: 'Compared', cell: (row) => whole(row.comparisons) });
  yield* tableLines(columns, rows);
  yield '';
  yield* proseLines(promises(digest), width);
  yield '';
  if (digest.coefficients.length > 0) {
    yield* tableLines(coefficientColumns(digest.level), shownCoefficients(digest));
    yield '';
  }
  const data = { headline: describeData(digest), detail: digest.prior ? '' : describeFit(digest) };
  const flagged = digest.raters ? raterFindings(digest.raters).slice(0, 1) : [];
  const engine = { headline: `Ran on the ${describeEngine(digest.engine)}.`, detail: '' };
  yield* proseLines(
    [
      data,
      ...reliabilityFinding(digest),
      ...findings(digest),
      ...flagged,
      ...basis(digest),
      engine,
    ],
    width,
  );
}

function printDigest(digest: Digest, flags: RankFlags, terminal: Terminal): Promise<void> {
  const rows = withElo(digest.leaderboard.slice(0, flags.top), flags);
  const document = {
    leaderboard: rows,
    ...Object.fromEntries(JSON_FIELDS.map((field) => [field, digest[field]])),
  };
  const table = (): Iterable<string> => summaryLines(digest, rows, terminal.proseWidth);
  return printOutput({ table, rows, document }, flags, terminal);
}

function titleFor([first, ...others]: string[]): string {
  if (first === '-') return 'Ranking';
  return `Ranking from ${basename(first)}${others.length > 0 ? ` and ${others.length} more` : ''}`;
}

function boardOptions(dataset: Dataset, flags: RankFlags, terminal: Terminal): BoardOptions {
  const anchor =
    flags.anchor === undefined
      ? undefined
      : findAnchor(new Directory(dataset.ids, dataset.source.labels), flags);
  const writesAll = flags.report !== undefined || flags.out !== undefined;
  return {
    ...eligibleOptions(flags),
    ...inferenceOptions(flags, terminal),
    at: flags.at,
    anchor: anchor && { id: anchor.id, score: anchor.score },
    simultaneous: !flags.marginal,
    top: writesAll ? undefined : flags.top,
    likely: writesAll || showsLikely(flags),
  };
}

/** The board, and the overall model as of the last result, which is the one to save. */
async function boardOf(
  dataset: Dataset,
  flags: RankFlags,
  terminal: Terminal,
): Promise<{ board: Board<CautiousRow>; latest: Model }> {
  const { prior, spread, drift, period, experience, seed, method } = flags;
  const options = boardOptions(dataset, flags, terminal);
  const settings = { spread, drift, period, experience, seed, ...runOptions(flags, terminal) };
  const named = namedEstimate(flags);
  if (named) {
    const latest = await fit(dataset, { ...settings, ...named });
    return { board: await inCategory(latest, flags).board({ ...options, method }), latest };
  }
  if (flags.in === undefined && (flags.at === undefined || flags.save === undefined)) {
    const board = await rank(dataset, { ...settings, prior, ...options });
    return { board, latest: board.model };
  }
  const least = { top: 1, likely: false, simultaneous: false };
  const { model: latest } = await rank(dataset, { ...settings, prior, ...least });
  return { board: await inCategory(latest, flags).board(options), latest };
}

async function writeFiles(
  board: Board,
  title: string,
  flags: RankFlags,
  terminal: Terminal,
): Promise<void> {
  const { out, report, elo } = flags;
  if (out !== undefined) {
    await writeSheet(out, board, elo);
    terminal.note(`Wrote the board to ${out}`);
  }
  if (report === undefined) return;
  const { renderReport } = await import('../../report/report.js');
  const page = await renderReport(board, { ...inferenceOptions(flags, terminal), title, elo });
  await writeLines(report, [page]);
  terminal.note(`Wrote the report to ${report}`);
}

async function run(comparisons: string[], flags: RankFlags, terminal: Terminal): Promise<void> {
  const { report, out, save, format, elo } = flags;
  checkInputFlags(flags);
  checkFitFlags(flags);
  checkEnoughDraws(flags.level, flags.draws);
  checkSheetName(out);
  checkOutputs({ '--report': report, '--out': out, '--save': save }, [...comparisons, flags.items]);
  const dataset = await readDataset(comparisons, flags, terminal);
  const { board, latest } = await boardOf(dataset, flags, terminal);
  terminal.warn(board.warnings);
  noteLeftOff(board, flags, terminal);
  // Files come before the results, whose reader may end the process by closing the pipe.
  if (save !== undefined) {
    await latest.save(save);
    terminal.note(`Saved the model to ${save}`);
  }
  // Only plain CSV does without the likely columns, and it has only the rows.
  const full = board as Board;
  await writeFiles(full, flags.title ?? titleFor(comparisons), flags, terminal);
  if (format === 'csv')
    return printCsv({ rows: withElo(board.rows.slice(0, flags.top), flags) }, flags, terminal);
  // Programs that read JSON have always had the test, unless there were times.
  const test = (format === 'json' && latest.time === undefined) || undefined;
  const digest = await digestOf(full, { ...inferenceOptions(flags, terminal), elo, test });
  terminal.warn(digest.warnings);
  await printDigest(digest, flags, terminal);
}

export function addRankCommand(program: Command, terminal: Terminal): void {
  const command = program
    .command('rank')
    .description('rank the items in files of comparisons')
    .argument(
      '<comparisons...>',
      'CSV, TSV, JSON, JSON Lines, Parquet, .xlsx or PGN files, or folders of them; - for standard input',
    )
    .action((comparisons: string[], flags: RankFlags) => run(comparisons, flags, terminal));
  addInputFlags(command);
  addFitFlags(command);
  addFieldFlags(command, 'also rank the items that were never compared, or are long idle');
  addMarginalFlag(addInferenceFlags(command));
  addAnchorFlag(addOutputFlags(command));
  addLikelyFlag(command, 'likely ranks and score intervals')
    .option('--top <k>', 'print only the first k items', wholeNumber(1))
    .option('--report <file.html>', 'write a page with plots, which works offline')
    .option('--out <file>', 'write the board for people, as .csv or .xlsx')
    .option('--title <text>', "the report's heading")
    .option('--save <file>', 'save the model, for predict, top, history and next');
  addExamples(shortenHelp(addRunFlags(command), COMMON_FLAGS), [
    'care-rank rank games.csv --top 10',
    "care-rank rank duels.csv --items cards.csv --label name --covariates 'log(attack),type'",
    'care-rank rank matches.csv --time date --home-advantage --elo',
    'care-rank rank ladder.csv --min-comparisons 10 --out board.xlsx',
    'care-rank rank votes.jsonl.gz --report votes.html --save votes.care',
    'cat games.csv | care-rank rank - --format csv > ranks.csv',
  ]);
}
