import { basename } from 'node:path';
import type { Command } from 'commander';
import { checkInference } from '../../inference/options.js';
import { coefficientColumns, type Column } from '../../report/columns.js';
import {
  type Digest,
  hasCovariates,
  type RankedItem,
  shownCoefficients,
} from '../../report/digest.js';
import { describeData, describeEngine, describeFit, findings } from '../../report/findings.js';
import { promises } from '../../report/promises.js';
import { gapText, scaleFor } from '../../report/scale.js';
import { whole } from '../../report/text.js';
import { addAnchorFlag, type AnchorFlags, findAnchor } from '../anchor.js';
import { type Board, digestOf, type DigestFlags, standingsOf, withLikelyRanks } from '../digest.js';
import { addFieldFlags, checkTimes, fieldOf, modelAt } from '../field.js';
import { addFitFlags, checkFitFlags, type FitFlags, fitModel } from '../fitting.js';
import {
  addExamples,
  addInferenceFlags,
  addMarginalFlag,
  addOutputFlags,
  addRunFlags,
  inferenceOptions,
  wholeNumber,
} from '../flags.js';
import { proseLines, tableLines } from '../formats.js';
import { chartedHistories } from '../histories.js';
import { addInputFlags, checkInputFlags, type InputFlags, readDataset } from '../input.js';
import { addLikelyFlag, type LikelyFlags } from '../likely.js';
import { printCsv, printOutput, rankColumns, withElo } from '../output.js';
import { checkOutputs, writeLines } from '../paths.js';
import { Directory } from '../saved.js';
import type { Terminal } from '../terminal.js';

interface RankFlags extends InputFlags, FitFlags, DigestFlags, LikelyFlags, AnchorFlags {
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
];

function* summaryLines(digest: Digest, rows: RankedItem[], width: number): Generator<string> {
  const scale = scaleFor(digest);
  const columns: Column<RankedItem>[] = rankColumns(digest);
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
  const data = { headline: describeData(digest), detail: describeFit(digest) };
  const engine = { headline: `Ran on the ${describeEngine(digest.engine)}.`, detail: '' };
  yield* proseLines([data, ...findings(digest), engine], width);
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

/** CSV has only the rows, so nothing else is computed for it. */
async function printRows(board: Board, flags: RankFlags, terminal: Terminal): Promise<void> {
  const standings = await standingsOf(board, flags, terminal);
  const rows = flags.likely
    ? await withLikelyRanks(standings, board, flags, terminal)
    : standings.rows;
  await printCsv({ rows: withElo(rows.slice(0, flags.top), flags) }, flags, terminal);
}

async function writeReport(
  path: string,
  { model }: Board,
  digest: Digest,
  flags: RankFlags,
  terminal: Terminal,
): Promise<void> {
  const histories = await chartedHistories(model, digest, inferenceOptions(flags, terminal));
  terminal.onProgress({ stage: 'drawing the report', done: 0, total: 0 });
  const { renderReport } = await import('../../report/page.js');
  await writeLines(path, [renderReport({ ...digest, histories })]);
  terminal.note(`Wrote the report to ${path}`);
}

function titleFor([first, ...others]: string[]): string {
  if (first === '-') return 'Ranking';
  return `Ranking from ${basename(first)}${others.length > 0 ? ` and ${others.length} more` : ''}`;
}

async function rank(comparisons: string[], flags: RankFlags, terminal: Terminal): Promise<void> {
  const { report, save } = flags;
  checkInputFlags(flags);
  checkFitFlags(flags);
  checkInference(flags);
  checkOutputs({ '--report': report, '--save': save }, [...comparisons, flags.items]);
  const dataset = await readDataset(comparisons, flags, terminal);
  // These flags can be checked only against the data, but need not wait for the fit.
  if (dataset.timeKind) checkTimes(flags, dataset.timeKind);
  const anchor =
    flags.anchor === undefined
      ? undefined
      : findAnchor(new Directory(dataset.ids, dataset.source.labels), flags);
  const latest = await fitModel(dataset, flags, terminal);
  // Files come before the results, whose reader may end the process by closing the pipe.
  if (save !== undefined) {
    await latest.save(save);
    terminal.note(`Saved the model to ${save}`);
  }
  const model = modelAt(latest, flags);
  const board = { model, field: fieldOf(model, flags, terminal), anchor };
  if (flags.format === 'csv' && report === undefined) return printRows(board, flags, terminal);
  const title = flags.title ?? titleFor(comparisons);
  const digest = await digestOf(board, { ...flags, title }, terminal);
  if (report !== undefined) await writeReport(report, board, digest, flags, terminal);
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
    .action((comparisons: string[], flags: RankFlags) => rank(comparisons, flags, terminal));
  addInputFlags(command);
  addFitFlags(command);
  addFieldFlags(command, 'also rank the items that were never compared, or are long idle');
  addMarginalFlag(addInferenceFlags(command));
  addAnchorFlag(addOutputFlags(command));
  addLikelyFlag(command, 'likely ranks and score intervals')
    .option('--top <k>', 'print only the first k items', wholeNumber(1))
    .option('--report <file.html>', 'write a page with plots, which works offline')
    .option('--title <text>', "the report's heading")
    .option('--save <file>', 'save the model, for predict, top, history and next');
  addExamples(addRunFlags(command), [
    'care-rank rank games.csv --top 10',
    "care-rank rank duels.csv --items cards.csv --label name --covariates 'log(attack),type'",
    'care-rank rank matches.csv --time date --home-advantage --neutral neutral --elo',
    'care-rank rank ladder.csv --pooled --min-comparisons 10 --anchor baseline',
    'care-rank rank votes.jsonl.gz --cluster rater --report votes.html --save votes.care',
    'cat games.csv | care-rank rank - --format csv --likely > ranks.csv',
  ]);
}
