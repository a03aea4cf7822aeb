import { basename } from 'node:path';
import type { Command } from 'commander';
import { fit } from '../../index.js';
import { checkInference } from '../../inference/options.js';
import { type Digest, hasCovariates, type RankedItem } from '../../report/digest.js';
import { coefficientColumns, type Column } from '../../report/columns.js';
import { describeData, describeEngine, describeFit, findings } from '../../report/findings.js';
import { gapText, scaleFor } from '../../report/scale.js';
import { whole } from '../../report/text.js';
import { digestOf, type DigestFlags } from '../digest.js';
import {
  addExamples,
  addInferenceFlags,
  addMarginalFlag,
  addOutputFlags,
  addRunFlags,
  numeric,
  type OutputFlags,
  runOptions,
  wholeNumber,
} from '../flags.js';
import { proseLines, tableLines } from '../formats.js';
import { addInputFlags, checkInputFlags, type InputFlags, readDataset } from '../input.js';
import { printOutput, rankColumns, withElo } from '../output.js';
import { checkOutputs, writeLines } from '../paths.js';
import type { Terminal } from '../terminal.js';

type Lambda = number | 'cv' | 'theory';

interface RankFlags extends InputFlags, Omit<DigestFlags, 'title'>, OutputFlags {
  lambda?: Lambda;
  tau?: number;
  top?: number;
  report?: string;
  title?: string;
  save?: string;
}

function parseLambda(text: string): Lambda {
  if (text === 'cv' || text === 'theory') return text;
  return numeric('cv, theory, Infinity or a number of at least 0', (value) => value >= 0)(text);
}

function* summaryLines(digest: Digest, rows: RankedItem[], width: number): Generator<string> {
  const scale = scaleFor(digest);
  const columns: Column<RankedItem>[] = rankColumns(digest);
  if (hasCovariates(digest)) {
    columns.push({ title: 'Intrinsic', cell: (row) => gapText(scale, row.intrinsic) });
  }
  columns.push({ title: 'Compared', cell: (row) => whole(row.comparisons) });
  yield* tableLines(columns, rows);
  yield '';
  if (digest.coefficients.length > 0) {
    yield* tableLines(coefficientColumns(digest.level), digest.coefficients);
    yield '';
  }
  const data = { headline: describeData(digest), detail: describeFit(digest) };
  const engine = { headline: `Ran on the ${describeEngine(digest.engine)}.`, detail: '' };
  yield* proseLines([data, ...findings(digest), engine], width);
}

function printDigest(digest: Digest, flags: RankFlags, terminal: Terminal): Promise<void> {
  const rows = withElo(digest.leaderboard.slice(0, flags.top), flags);
  const { coefficients, goodnessOfFit, method, reason, lambda, tau, summary } = digest;
  const { level, simultaneous, standouts, crossValidation, engine } = digest;
  const document = {
    ...{ leaderboard: rows, coefficients, goodnessOfFit, method, reason, lambda, tau, summary },
    ...{ level, simultaneous, standouts, crossValidation, engine },
  };
  const table = (): Iterable<string> => summaryLines(digest, rows, terminal.proseWidth);
  return printOutput({ table, rows, document }, flags, terminal);
}

function titleFor([first, ...others]: string[]): string {
  if (first === '-') return 'Ranking';
  return `Ranking from ${basename(first)}${others.length > 0 ? ` and ${others.length} more` : ''}`;
}

async function rank(comparisons: string[], flags: RankFlags, terminal: Terminal): Promise<void> {
  const { lambda, tau, seed, report, save } = flags;
  checkInputFlags(flags);
  checkInference(flags);
  checkOutputs({ '--report': report, '--save': save }, [...comparisons, flags.items]);
  const dataset = await readDataset(comparisons, flags, terminal);
  const model = await fit(dataset, { lambda, tau, seed, ...runOptions(flags, terminal) });
  terminal.warn(model.warnings);
  // Files come before the results, whose reader may end the process by closing the pipe.
  if (save !== undefined) {
    await model.save(save);
    terminal.note(`Saved the model to ${save}`);
  }
  const title = flags.title ?? titleFor(comparisons);
  const digest = await digestOf(model, { ...flags, title }, terminal);
  if (report !== undefined) {
    terminal.onProgress({ stage: 'drawing the report', done: 0, total: 0 });
    const { renderReport } = await import('../../report/page.js');
    await writeLines(report, [renderReport(digest)]);
    terminal.note(`Wrote the report to ${report}`);
  }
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
  const ridge = numeric('a finite number of at least 0', (value) => value >= 0 && value < Infinity);
  command
    .optionsGroup('Fit:')
    .option(
      '--lambda <x>',
      'the penalty on intrinsic scores: a number, Infinity, theory or cv (default: cv)',
      parseLambda,
    )
    .option(
      '--tau <x>',
      'the ridge penalty (default: 0.001, or cross-validated without covariates)',
      ridge,
    );
  addMarginalFlag(addInferenceFlags(command));
  addOutputFlags(command)
    .option('--top <k>', 'print only the first k items', wholeNumber(1))
    .option('--all-items', 'also rank the items that were never compared')
    .option('--report <file.html>', 'write a page with plots, which works offline')
    .option('--title <text>', "the report's heading")
    .option('--save <file>', 'save the model, for predict and top');
  addExamples(addRunFlags(command), [
    'care-rank rank games.csv --top 10',
    "care-rank rank duels.csv --items cards.csv --label name --covariates 'log(attack),type'",
    'care-rank rank matches.csv --home-advantage --neutral neutral --elo',
    'care-rank rank votes.jsonl.gz --cluster rater --report votes.html --save votes.care',
    'cat games.csv | care-rank rank - --format csv > ranks.csv',
  ]);
}
