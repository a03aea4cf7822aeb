import { Live, type Model, type NextPair, type NextPairsOptions } from '../../index.js';
import { fixed, whole } from '../../report/text.js';
import { counted } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { isGiven, list, refuseIf, usageError, wholeNumber } from '../flags.js';
import { readContents } from '../items-file.js';
import * as shared from '../job.js';
import { tableLines } from '../output.js';
import { labelsOf, type PairsJob, readMatchups, SIDE_COLUMNS } from '../pairs-file.js';
import { Directory, fieldOf, openModel } from '../saved.js';

interface NextJob extends PairsJob, Partial<Pick<NextPairsOptions, 'count' | 'k' | 'maxPerItem'>> {
  among?: string[];
  exclude?: string;
}

const FIELDS = ['a', 'b', 'winProbability'];
const CHANCE = { title: 'P(A wins)', cell: (pair: NextPair) => fixed(pair.winProbability, 4) };

const NOT_POOLED =
  'This model is not pooled. These pairs are picked from earlier results, so once they are ' +
  'judged, rank with the defaults or --pooled: this fit spreads the scores too far, and its intervals miss.';

/** What pairs are chosen from: a saved model, or items with no results. */
async function sourceOf(
  path: string,
  job: NextJob,
): Promise<{ directory: Directory; model?: Model; live?: Live }> {
  if (job.items === undefined) {
    const { model, directory } = await openModel(path, job);
    job.terminal.warn(model.warnings);
    if (model.spread === undefined && !model.prior) job.terminal.note(NOT_POOLED);
    return { model, directory };
  }
  const message = '--at, --active-since and --min-comparisons need results, and so a model.';
  refuseIf(isGiven(job.at, job.activeSince, job.minComparisons), message);
  const items = await readContents(job.items, job);
  const directory = new Directory();
  for (const [id, { label }] of items) directory.add(id, label);
  return { directory, live: await Live.from({ items: items.keys() }) };
}

export const next: shared.Subcommand<NextJob> = {
  description: 'choose the pairs whose comparison would tell the most',
  operands: { '[model]': 'a file from rank --save' },
  flags: {
    'Options:': {
      '--count <n>': ['how many pairs', wholeNumber(1, LIMITS.differences)],
      '-k, --k <k>': ['aim at the top k, rather than the whole ranking', wholeNumber(1)],
      '--among <list>': ['only these ids or labels', list],
      '--max-per-item <n>': ['the most pairs that one item may be in', wholeNumber(1)],
      '--exclude <file>': 'a table of pairs not to offer, such as those out for judging',
      ...shared.PAIR_COLUMNS,
      ...shared.SEED,
    },
    'Items:': {
      '--items <file>': 'in place of a model, for the first pairs',
      ...shared.ITEM_COLUMNS,
    },
    ...shared.FIELD,
    'File form (found unless given):': shared.FILE_FORM,
    'Output:': shared.FORMAT,
  },
  examples: [
    'care-rank next --items items.csv --count 20 --format csv > first.csv',
    'care-rank next votes.care --count 20 --k 10 --format csv > batch.csv',
    'care-rank next votes.care --count 20 --exclude batch.csv --max-per-item 2',
    'care-rank rank votes.csv --save votes.care   # once they are judged',
  ],
  async run([path], job) {
    const { count, k, maxPerItem, seed, a, b, items } = job;
    if (count === undefined) throw usageError('Say how many pairs with --count.');
    refuseIf((a || b) && !(a && b && job.exclude), '--a and --b go together, with --exclude.');
    refuseIf(
      job.among && isGiven(job.activeSince, job.minComparisons),
      '--among names the items itself: drop --active-since and --min-comparisons.',
    );
    refuseIf(isGiven(path) === isGiven(items), 'Give a model, or before any results, --items.');
    const { model, live, directory } = await sourceOf(path, job);
    const named = job.among?.map((name) => directory.require(name, '--among: ').id);
    const among = named
      ? [...new Set(named)]
      : model && fieldOf(model, job, { uncompared: true }).ids;
    const out = job.exclude === undefined ? [] : await readMatchups(job.exclude, directory, job);
    const exclude = out.map((pair) => ({ a: pair.a.id, b: pair.b.id }));
    const wishes = { count, k, among, exclude, maxPerItem, seed, ...job.run };
    const pairs = await (model ?? (live as Live)).nextPairs(wishes);
    const found = `Found ${counted(pairs.length, 'pair')} of ${whole(count)}: no more are allowed.`;
    if (pairs.length < count) job.terminal.note(found);
    const rows = pairs.map((pair) => ({
      ...pair,
      ...labelsOf(directory.named(pair.a), directory.named(pair.b)),
    }));
    const document = { pairs: rows, k, pooled: !model || model.spread !== undefined };
    const blocks = [tableLines<NextPair>([...SIDE_COLUMNS, CHANCE], rows)];
    return { rows, fields: FIELDS, document, blocks };
  },
};
