import type { ChangedItem, CovariateValues, Model } from '../../index.js';
import { type Column, ITEM_COLUMN } from '../../report/columns.js';
import { fixed, significant } from '../../report/text.js';
import { CareRankError } from '../../support/errors.js';
import { assignment, isGiven, list, numeric, refuseIf } from '../flags.js';
import { readCovariates } from '../items-file.js';
import * as shared from '../job.js';
import { type Output, tableLines } from '../output.js';
import * as pairs from '../pairs-file.js';
import { placings, type Scenario } from '../placings.js';
import { openModel, type Saved } from '../saved.js';

interface PredictJob extends pairs.PairsJob {
  pairs?: string;
  home?: boolean;
  context?: [string, number][];
  set?: [string, string][];
  field?: string[];
}

type Player = string | CovariateValues | ChangedItem;

const RESULTS = { win: 'P(A wins)', tie: 'P(tie)', loss: 'P(B wins)' };
const finite = numeric('a finite number', Number.isFinite);

function checkQuestion({ length: named }: string[], job: PredictJob): void {
  const { pairs: file, items, set, a, b, field, home, context } = job;
  const isOfPairs = named === 2 || file !== undefined;
  refuseIf(
    named > 2 || !(named || file || items || field),
    'Name one item or two items, or give --pairs or --items, or --field.',
  );
  refuseIf(field && (file || named), '--field names all the items, and cannot go with --pairs.');
  refuseIf(file && named, 'Name items or give --pairs, not both.');
  refuseIf(set && (!named || items), '--set changes the first item named, and not with --items.');
  refuseIf((home || context) && !isOfPairs, '--home and --context are only for win probabilities.');
  refuseIf(
    (isOfPairs || field) && isGiven(job.anchor, job.activeSince, job.minComparisons),
    '--anchor, --active-since and --min-comparisons apply only to ranks.',
  );
  refuseIf((a || b) && !(a && b && file), '--a and --b go together, with --pairs.');
  refuseIf(file === '-' && items === '-', 'Only one of the files can come from standard input.');
}

/** Each row of `--items` changes an item of the model, or else is a new item. */
async function scenarioOf(
  first: string,
  { model, directory }: Saved,
  job: PredictJob,
): Promise<Scenario> {
  const scenario: Scenario = new Map();
  const suppose = (name: string, covariates: CovariateValues, label?: string): void => {
    const id = directory.find(name);
    if (id === undefined) directory.add(name, label);
    else if (scenario.has(id))
      throw new CareRankError('DUPLICATE_ID', 'An earlier row is for the same item.');
    const score = id === undefined ? model.score(covariates) : model.score(id, covariates);
    scenario.set(id ?? name, { covariates, score, isNew: id === undefined });
  };
  if (job.items) await readCovariates(job.items, model, job, suppose);
  if (job.set) suppose(directory.require(first).id, Object.fromEntries(job.set));
  return scenario;
}

/** As the model takes it: one player, or a team. */
function contender(side: pairs.Side, scenario: Scenario): Player | Player[] {
  const players = pairs.playersOf(side).map((id): Player => {
    const { covariates, isNew } = scenario.get(id) ?? {};
    if (!covariates) return id;
    return isNew ? covariates : { id, covariates };
  });
  return players.length === 1 ? players[0] : players;
}

async function matchupsOf(
  names: string[],
  { model, directory }: Saved,
  job: PredictJob,
): Promise<pairs.Matchup[]> {
  const zeros = Object.fromEntries(model.contextNames.map((name) => [name, 0]));
  const context = {
    ...zeros,
    ...(job.home && { home: 1 }),
    ...Object.fromEntries(job.context ?? []),
  };
  const [a, b] = names.map((name) => pairs.sideNamed(name, directory));
  if (!job.pairs) return [{ a, b, context }];
  const matchups = await pairs.readMatchups(job.pairs, directory, job, context);
  if (matchups.length === 0) throw new CareRankError('EMPTY_FILE', `${job.pairs} has no rows.`);
  // A file of fixtures has a home side, and its columns' names do not make it count.
  if ('home' in zeros && !job.home && !matchups.some((one) => one.context.home))
    job.terminal.note('These chances are for neutral ground. If side a plays at home, add --home.');
  return matchups;
}

function winProbabilities(matchups: pairs.Matchup[], model: Model, scenario: Scenario): Output {
  const { contextNames } = model;
  const answers = matchups.map(({ a, b, context }) => {
    const game = [contender(a, scenario), contender(b, scenario), context] as const;
    const row = {
      a: a.id,
      b: b.id,
      probability: model.winProbability(...game),
      ...pairs.labelsOf(a, b),
    };
    return { ...row, context, chances: model.chances(...game) };
  });
  const hasTies = answers.some(({ chances }) => chances.tie > 0);
  const rows = answers.map(({ context, chances, ...row }) => ({
    ...row,
    ...Object.fromEntries(contextNames.map((name) => [`context.${name}`, context[name]])),
    ...(hasTies && chances),
  }));
  const columns: Column<(typeof answers)[number]>[] = [...pairs.SIDE_COLUMNS];
  for (const title of contextNames)
    columns.push({ title, cell: ({ context }) => significant(context[title], 6) });
  for (const result of hasTies ? (['win', 'tie', 'loss'] as const) : (['win'] as const))
    columns.push({ title: RESULTS[result], cell: ({ chances }) => fixed(chances[result], 4) });
  return { rows, document: { predictions: rows }, blocks: [tableLines(columns, answers)] };
}

/** Each one's chance to come first among them all, the likeliest first. */
function fieldChances(field: pairs.Side[], model: Model, scenario: Scenario): Output {
  const chances = model.winProbabilities(field.map((side) => contender(side, scenario)));
  const rows = field
    .map(({ id, label }, k) => ({ id, probability: chances[k], ...(label && { label }) }))
    .sort((one, other) => other.probability - one.probability);
  const first: Column<(typeof rows)[0]> = {
    title: 'P(first)',
    cell: (row) => fixed(row.probability, 4),
  };
  return { rows, document: { field: rows }, blocks: [tableLines([ITEM_COLUMN, first], rows)] };
}

export const predict: shared.Subcommand<PredictJob> = {
  description: 'give win probabilities, or ranks for new items and new covariates',
  operands: {
    '<model>': 'a file from rank --save',
    '[items...]': 'ids or labels: two for a win probability, one for its rank; Ann+Bo is a team',
  },
  flags: {
    'Win probabilities:': {
      '--pairs <file>': 'a table of pairs, perhaps with context columns',
      ...shared.PAIR_COLUMNS,
      '--field <items>': ["each one's chance to come first among them, as 'A,B,C'", list],
      '--home': 'the first side plays at home',
      '--context <name=value>': ['a context value for side a; repeatable', assignment(finite)],
    },
    'New items and new covariates:': {
      '--set <name=value>': [
        'a new covariate of the first item named; repeatable',
        assignment(String),
      ],
      '--items <file>': 'a table of new items, or of new covariates for known ones',
      ...shared.ITEM_COLUMNS,
    },
    ...shared.FIELD,
    'File form (found unless given):': shared.FILE_FORM,
    'Intervals and tests:': shared.RANK_INTERVALS,
    'Output:': shared.SCORES_AND_LIKELY,
  },
  examples: [
    'care-rank predict league.care Brazil Spain --home',
    'care-rank predict league.care Brazil Italy --at 1970-06-21',
    'care-rank predict league.care --pairs fixtures.csv --format csv',
    'care-rank predict cards.care Dragon --set attack=120 --set type=fire',
    'care-rank predict cards.care --items new-cards.csv',
  ],
  async run([path, ...names], job) {
    checkQuestion(names, job);
    const saved = await openModel(path, job);
    const { model, directory } = saved;
    const scenario = await scenarioOf(names[0], saved, job);
    if (job.field) {
      const field = job.field.map((name) => pairs.sideNamed(name, directory));
      job.terminal.warn(model.warningsAbout([field.flatMap(pairs.playersOf)]));
      return fieldChances(field, model, scenario);
    }
    if (job.pairs || names.length === 2) {
      const matchups = await matchupsOf(names, saved, job);
      job.terminal.warn(
        model.warningsAbout(matchups.map(({ a, b }) => [a, b].flatMap(pairs.playersOf))),
      );
      return winProbabilities(matchups, model, scenario);
    }
    const ids = names.length === 1 ? [directory.require(names[0]).id] : [...scenario.keys()];
    return placings(ids, saved, scenario, job);
  },
};
