import type { Command } from 'commander';
import { Live, type Model } from '../../index.js';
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
import { addItemsFlags, type ItemsFlags, readItems } from '../items.js';
import { labelsOf, type MatchupFlags } from '../matchups.js';
import { printOutput } from '../output.js';
import { readMatchups } from '../pairs-file.js';
import { Directory, type Names, openModel } from '../saved.js';
import type { Terminal } from '../terminal.js';

interface NextFlags extends MatchupFlags, ItemsFlags, FieldFlags, OutputFlags {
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

/** What pairs are chosen from: a saved model, or items with no results. */
interface Source extends Names {
  chooser: Model | Live;
  /** The items that may be paired, unless the flags name them. */
  field(): string[];
  pooled: boolean;
}

async function sourceOf(
  path: string | undefined,
  flags: NextFlags,
  terminal: Terminal,
): Promise<Source> {
  if ((path === undefined) === (flags.items === undefined))
    throw usageError('Give a model, or before there are any results, --items.');
  const items = await readItems(flags, terminal);
  if (!items) {
    const { model, directory } = await openModel(String(path), flags, terminal);
    const pooled = model.spread !== undefined;
    if (!pooled && !model.prior) terminal.note(NOT_POOLED);
    const field = (): string[] => fieldOf(model, flags, terminal, true).ids;
    return { model, directory, chooser: model, field, pooled };
  }
  if ((flags.at ?? flags.activeSince ?? flags.minComparisons) !== undefined)
    throw usageError('--at, --active-since and --min-comparisons need results, and so a model.');
  const ids = [...items.keys()];
  const directory = new Directory([], undefined);
  for (const [id, { label }] of items) directory.add(id, label);
  const chooser = await Live.from({ items: ids });
  return { model: { contextNames: [] }, directory, chooser, field: () => ids, pooled: true };
}

async function excludedPairs(
  saved: Names,
  flags: NextFlags,
  terminal: Terminal,
): Promise<[string, string][]> {
  if (flags.exclude === undefined) return [];
  const matchups = await readMatchups(flags.exclude, saved, flags, terminal, { mayBeEmpty: true });
  return matchups.map(({ a, b }) => [a.id, b.id]);
}

async function next(path: string | undefined, flags: NextFlags, terminal: Terminal): Promise<void> {
  const { count, k, maxPerItem, seed } = flags;
  if ((flags.a || flags.b) && !(flags.a && flags.b && flags.exclude))
    throw usageError('--a and --b go together, with --exclude.');
  if (flags.among && (flags.activeSince ?? flags.minComparisons) !== undefined)
    throw usageError('--among names the items itself: drop --active-since and --min-comparisons.');
  const source = await sourceOf(path, flags, terminal);
  const { chooser, directory, pooled } = source;
  const named = flags.among?.map((name) => directory.require(name, '--among: '));
  const among = named ? [...new Set(named)] : source.field();
  const exclude = await excludedPairs(source, flags, terminal);
  const wishes = { count, k, among, exclude, maxPerItem, seed };
  const pairs = await chooser.nextPairs({ ...wishes, ...runOptions(flags, terminal) });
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
    .argument('[model]', 'a file from rank --save')
    .requiredOption('--count <n>', 'how many pairs', wholeNumber(1, LIMITS.differences))
    .option('-k, --k <k>', 'aim at the top k, rather than the whole ranking', wholeNumber(1))
    .option('--max-per-item <n>', 'the most pairs that one item may be in', wholeNumber(1))
    .option('--exclude <file>', 'a table of pairs not to offer, such as those out for judging')
    .option('--a <column>', 'its first side')
    .option('--b <column>', 'its second side')
    .option('--seed <number>', 'breaks ties and orders the sides (default: 1)', wholeNumber(0))
    .action((path: string | undefined, flags: NextFlags) => next(path, flags, terminal));
  addItemsFlags(command, 'in place of a model: the items, for the first pairs');
  addFieldFlags(command, 'long-idle items too').option(
    '--among <list>',
    'only these ids or labels',
    list,
  );
  const format = choice('--format <format>', 'the form of the results', ['table', 'csv', 'json']);
  addFileFormFlags(command).optionsGroup('Output:').addOption(format.default('table'));
  addExamples(addRunFlags(command), [
    'care-rank next --items items.csv --count 20 --format csv > first.csv',
    'care-rank next votes.care --count 20 --k 10 --format csv > batch.csv',
    'care-rank next votes.care --count 20 --exclude batch.csv --max-per-item 2',
    'care-rank rank votes.csv --save votes.care   # once they are judged',
  ]);
}
