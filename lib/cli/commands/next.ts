import type { Command } from 'commander';
import type { Column } from '../../report/columns.js';
import { nameOf } from '../../report/digest.js';
import { fixed, whole } from '../../report/text.js';
import { counted } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { addFieldFlags, type FieldFlags, fieldOf } from '../field.js';
import {
  addExamples,
  addFileFormFlags,
  addRunFlags,
  choice,
  list,
  type OutputFlags,
  runOptions,
  usageError,
  wholeNumber,
} from '../flags.js';
import { tableLines } from '../formats.js';
import { labelsOf, type MatchupFlags } from '../matchups.js';
import { printOutput } from '../output.js';
import { readMatchups } from '../pairs-file.js';
import { openModel, type SavedModel } from '../saved.js';
import type { Terminal } from '../terminal.js';

interface NextFlags extends MatchupFlags, FieldFlags, OutputFlags {
  count: number;
  k?: number;
  among?: string[];
  exclude?: string;
  maxPerItem?: number;
  seed?: number;
}

const FIELDS = ['a', 'b', 'winProbability'];

const NOT_POOLED =
  'This model is not pooled. These pairs are picked from earlier results, so once they are ' +
  'judged, rank with the defaults or --pooled: this fit spreads the scores too far, and its intervals miss.';

function candidates(
  { model, directory }: SavedModel,
  flags: NextFlags,
  terminal: Terminal,
): string[] {
  if (flags.among)
    return [...new Set(flags.among.map((name) => directory.require(name, '--among: ')))];
  return fieldOf(model, flags, terminal, true).ids;
}

async function excludedPairs(
  saved: SavedModel,
  flags: NextFlags,
  terminal: Terminal,
): Promise<[string, string][]> {
  if (flags.exclude === undefined) return [];
  const matchups = await readMatchups(flags.exclude, saved, flags, terminal, { mayBeEmpty: true });
  return matchups.map(({ a, b }) => [a.id, b.id]);
}

async function next(path: string, flags: NextFlags, terminal: Terminal): Promise<void> {
  const { count, k, maxPerItem, seed } = flags;
  if ((flags.a || flags.b) && !(flags.a && flags.b && flags.exclude))
    throw usageError('--a and --b go together, with --exclude.');
  if (flags.among && (flags.activeSince ?? flags.minComparisons) !== undefined)
    throw usageError('--among names the items itself: drop --active-since and --min-comparisons.');
  const saved = await openModel(path, flags, terminal);
  const { model, directory } = saved;
  const among = candidates(saved, flags, terminal);
  const exclude = await excludedPairs(saved, flags, terminal);
  const wishes = { count, k, among, exclude, maxPerItem, seed };
  const pairs = await model.nextPairs({ ...wishes, ...runOptions(flags, terminal) });
  const pooled = model.spread !== undefined;
  if (!pooled && !model.prior) terminal.note(NOT_POOLED);
  if (pairs.length < count)
    terminal.note(
      `Found ${counted(pairs.length, 'pair')} of ${whole(count)}: no more are allowed.`,
    );

  const rows = pairs.map((pair) => ({
    ...pair,
    ...labelsOf(directory.named(pair.a), directory.named(pair.b)),
  }));
  const columns: Column<(typeof rows)[number]>[] = [
    { title: 'A', cell: ({ a }) => nameOf(directory.named(a)), text: true },
    { title: 'B', cell: ({ b }) => nameOf(directory.named(b)), text: true },
    { title: 'P(A wins)', cell: (pair) => fixed(pair.winProbability, 4) },
  ];
  const table = (): Iterable<string> => tableLines(columns, rows);
  const document = { pairs: rows, k, pooled };
  await printOutput({ table, rows, fields: FIELDS, document }, flags, terminal);
}

export function addNextCommand(program: Command, terminal: Terminal): void {
  const command = program
    .command('next')
    .description('choose the pairs whose comparison would tell the most')
    .argument('<model>', 'a file from rank --save')
    .requiredOption('--count <n>', 'how many pairs', wholeNumber(1, LIMITS.differences))
    .option('-k, --k <k>', 'aim at the top k, rather than the whole ranking', wholeNumber(1))
    .option('--max-per-item <n>', 'the most pairs that one item may be in', wholeNumber(1))
    .option('--exclude <file>', 'a table of pairs not to offer, such as those out for judging')
    .option('--a <column>', 'its first side')
    .option('--b <column>', 'its second side')
    .option('--seed <number>', 'breaks ties and orders the sides (default: 1)', wholeNumber(0))
    .action((path: string, flags: NextFlags) => next(path, flags, terminal));
  addFieldFlags(command, 'long-idle items too').option(
    '--among <list>',
    'only these ids or labels',
    list,
  );
  const format = choice('--format <format>', 'the form of the results', ['table', 'csv', 'json']);
  addFileFormFlags(command).optionsGroup('Output:').addOption(format.default('table'));
  addExamples(addRunFlags(command), [
    'care-rank next votes.care --count 20 --k 10 --format csv > batch.csv',
    'care-rank next votes.care --count 20 --exclude batch.csv --max-per-item 2',
    'care-rank rank votes.csv --save votes.care   # once they are judged',
  ]);
}
