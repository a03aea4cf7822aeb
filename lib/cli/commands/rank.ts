import { basename } from 'node:path';
import * as library from '../../index.js';
import { boardColumns, coefficientColumns } from '../../report/columns.js';
import { type Digest, digestOf, shownCoefficients } from '../../report/digest.js';
import * as words from '../../report/findings.js';
import { flaggedFinding } from '../../report/raters.js';
import { firstGiven, isGiven, numeric, refuseIf, wholeNumber } from '../flags.js';
import { INPUT, type InputJob, readDataset } from '../input.js';
import * as shared from '../job.js';
import { type Output, showsLikely, tableLines, withElo } from '../output.js';
import { checkOutputs, writeReport } from '../paths.js';
import { Directory, findAnchor, inCategory, noteLeftOff } from '../saved.js';
import { writeSheet } from '../sheet.js';

type RankJob = InputJob &
  library.FitOptions &
  Pick<library.BestBoardOptions, 'prior' | 'top'> &
  Partial<Record<'out' | 'report' | 'title' | 'save', string>>;

/** What JSON has of the digest, after the leaderboard. */
const JSON_FIELDS = [
  ...(['coefficients', 'freeCoefficients', 'goodnessOfFit', 'method', 'reason'] as const),
  ...(['lambda', 'tau', 'spread', 'drift', 'period', 'time', 'summary', 'level'] as const),
  ...(['simultaneous', 'standouts', 'crossValidation', 'leftOff', 'anchor', 'engine'] as const),
  ...(['prior', 'reliability', 'category'] as const),
];

function penalty(text: string): library.FitOptions['lambda'] {
  if (text === 'cv' || text === 'theory') return text;
  return numeric('cv, theory, Infinity or a number of at least 0', (value) => value >= 0)(text);
}

/** The options of `fit`, where the flags name one of its estimates. Refuses flags of two models. */
function namedEstimate(job: RankJob): library.FitOptions | undefined {
  const { lambda, tau, method, prior, spread } = job;
  const pooled = job.pooled ?? (isGiven(spread) && !isGiven(prior) ? true : undefined);
  const isPooled = pooled ?? isGiven(job.time);
  const ofTime = firstGiven(job, shared.OF_TIME);
  refuseIf(ofTime && !isPooled, `--${ofTime} cannot go with --no-pooled.`);

  const ofSparse = firstGiven(job, ['lambda', 'tau']) ?? (method === 'auto' ? undefined : 'method');
  const other = ofSparse ?? (isGiven(pooled) && (pooled ? 'pooled' : 'no-pooled'));
  refuseIf(prior && other, `--prior and --${other} name different estimates. Give one of them.`);
  const why = pooled ? '' : ' Data with --time are pooled, unless --no-pooled is given.';
  refuseIf(ofSparse && isPooled, `--${ofSparse} is not for the pooled model.${why}`);
  return other ? { lambda, tau, pooled } : undefined;
}

function boardOptions({ ids, source }: library.Dataset, job: RankJob): library.BoardOptions {
  const { at, activeSince, minComparisons, allItems, anchor: text } = job;
  const anchor =
    text === undefined ? text : findAnchor(new Directory(ids, source.labels), text, job);
  const writesAll = isGiven(job.report, job.out);
  return {
    ...{ at, activeSince, minComparisons, allItems, ...job.inference },
    anchor: anchor && { id: anchor.id, score: anchor.score },
    simultaneous: !job.marginal,
    top: writesAll ? undefined : job.top,
    likely: writesAll || showsLikely(job),
  };
}

/** The board, and the overall model as of the last result, which is the one to save. */
async function boardOf(
  dataset: library.Dataset,
  named: library.FitOptions | undefined,
  job: RankJob,
): Promise<{ board: library.Board<library.CautiousRow>; latest: library.Model }> {
  const { prior, spread, drift, period, experience, seed, method } = job;
  const options = boardOptions(dataset, job);
  const settings = { spread, drift, period, experience, seed, ...job.run };
  if (!named && !isGiven(job.in) && !(isGiven(job.at) && isGiven(job.save))) {
    const board = await library.rank(dataset, { ...settings, prior, ...options });
    return { board, latest: board.model };
  }
  const least = { top: 1, likely: false, simultaneous: false };
  const latest = named
    ? await library.fit(dataset, { ...settings, ...named })
    : (await library.rank(dataset, { ...settings, prior, ...least })).model;
  return { board: await inCategory(latest, job).board({ ...options, method }), latest };
}

function blocksOf(digest: Digest, rows: library.BoardRow[]): Output['blocks'] {
  const coefficients = tableLines(coefficientColumns(digest.level), shownCoefficients(digest));
  const notes = [
    { headline: words.describeData(digest), detail: digest.prior ? '' : words.describeFit(digest) },
    ...words.reliabilityFinding(digest),
    ...words.findings(digest),
    ...(digest.raters ? [flaggedFinding(digest.raters)] : []),
    ...words.basis(digest),
    { headline: `Ran on the ${words.describeEngine(digest.engine)}.` },
  ];
  const board = [tableLines(boardColumns(digest), rows), words.promises(digest)];
  return digest.coefficients.length > 0 ? [...board, coefficients, notes] : [...board, notes];
}

function titleFor([first, ...others]: string[]): string {
  if (first === '-') return 'Ranking';
  return `Ranking from ${basename(first)}${others.length > 0 ? ` and ${others.length} more` : ''}`;
}

async function run(comparisons: string[], job: RankJob): Promise<Output> {
  const { terminal, inference, report, out, save, elo, title = titleFor(comparisons) } = job;
  const named = namedEstimate(job);
  const isSheet = out === undefined || /.\.(csv|xlsx)$/i.test(out);
  refuseIf(!isSheet, `--out cannot write ${JSON.stringify(out)}: end its name in .csv or .xlsx.`);
  checkOutputs({ '--report': report, '--out': out, '--save': save }, [...comparisons, job.items]);
  const found = await boardOf(await readDataset(comparisons, job), named, job);
  // Only plain CSV does without the likely columns, and it has only the rows.
  const board = found.board as library.Board;
  terminal.warn(board.warnings);
  noteLeftOff(board, job);
  // Files come before the results, whose reader may end the process by closing the pipe.
  if (save !== undefined) {
    await found.latest.save(save);
    terminal.note(`Saved the model to ${save}`);
  }
  if (out !== undefined) {
    await writeSheet(out, board, elo);
    terminal.note(`Wrote the board to ${out}`);
  }
  const shown = { ...inference, elo };
  await writeReport(report, terminal, ({ renderReport }) =>
    renderReport(board, { ...shown, title }),
  );
  const rows = withElo(board.rows.slice(0, job.top), job);
  if (job.format === 'csv') return { rows, document: {}, blocks: [] };
  // Programs that read JSON have always had the test, unless there were times.
  const test = (job.format === 'json' && found.latest.time === undefined) || undefined;
  const digest = await digestOf(board, { ...shown, test });
  terminal.warn(digest.warnings);
  const fields = Object.fromEntries(JSON_FIELDS.map((field) => [field, digest[field]]));
  return { rows, document: { leaderboard: rows, ...fields }, blocks: blocksOf(digest, rows) };
}

export const rank: shared.Subcommand<RankJob> = {
  description: 'rank the items in files of comparisons',
  operands: {
    '<comparisons...>':
      'CSV, TSV, JSON, JSON Lines, Parquet, .xlsx or PGN files, or folders of them; - for standard input',
  },
  flags: {
    ...INPUT,
    'Fit:': shared.MODEL,
    "The paper's estimator and the plain pooled one (as is any --method):": {
      '--lambda <x>': [
        'the penalty on intrinsic scores: a number, Infinity, theory or cv (default: cv)',
        penalty,
      ],
      '--tau <x>': [
        'the ridge penalty (default: 0.001, or cross-validated without covariates)',
        shared.atLeastZero,
      ],
      '--pooled': 'draw every score toward the whole field',
      '--no-pooled': "the paper's sparse fit, which ignores the times",
    },
    ...shared.FIELD,
    'Intervals and tests:': shared.RANK_INTERVALS,
    'Output:': {
      ...shared.SCORES_AND_LIKELY,
      '--top <k>': ['print only the first k items', wholeNumber(1)],
      '--report <file.html>': 'write a page with plots, which works offline',
      '--out <file>': 'write the board for people, as .csv or .xlsx',
      '--title <text>': "the report's heading",
      '--save <file>': 'save the model, for predict, top, history and next',
    },
  },
  common: [
    ...['items', 'label', 'covariates', 'winner', 'loser', 'home-advantage', 'time'],
    ...['min-comparisons', 'format', 'elo', 'top', 'report', 'out', 'save'],
  ],
  examples: [
    'care-rank rank games.csv --top 10',
    "care-rank rank duels.csv --items cards.csv --label name --covariates 'log(attack),type'",
    'care-rank rank matches.csv --time date --home-advantage --elo',
    'care-rank rank ladder.csv --min-comparisons 10 --out board.xlsx',
    'care-rank rank votes.jsonl.gz --report votes.html --save votes.care',
    'cat games.csv | care-rank rank - --format csv > ranks.csv',
  ],
  run,
};
