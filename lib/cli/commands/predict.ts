import type { Command } from 'commander';
import { checkEnoughDraws } from '../../support/draws.js';
import { addAnchorFlag } from '../anchor.js';
import { addFieldFlags } from '../field.js';
import {
  addExamples,
  addFileFormFlags,
  addInferenceFlags,
  addMarginalFlag,
  addOutputFlags,
  addRunFlags,
  assignment,
  list,
  numeric,
  usageError,
} from '../flags.js';
import { applyItemsFile, type ScenarioFlags } from '../items-file.js';
import { addLikelyFlag } from '../likely.js';
import {
  fieldChances,
  type Matchup,
  type MatchupFlags,
  matchupOf,
  playersOf,
  sideNamed,
  winProbabilities,
} from '../matchups.js';
import { type Output, printOutput } from '../output.js';
import { readMatchups } from '../pairs-file.js';
import { type PlacingFlags, placings } from '../placings.js';
import { openModel, type SavedModel } from '../saved.js';
import { Scenario } from '../scenario.js';
import type { Terminal } from '../terminal.js';

interface PredictFlags extends MatchupFlags, PlacingFlags, ScenarioFlags {
  set?: [string, string][];
  field?: string[];
}

function checkQuestion(names: string[], flags: PredictFlags): void {
  const { pairs, items, set, a, b, field } = flags;
  const asksOfPairs = names.length === 2 || pairs !== undefined;
  const rules: [broken: unknown, message: string][] = [
    [
      names.length > 2 || !(names.length || pairs || items || field),
      'Name one item or two items, or give --pairs or --items, or --field.',
    ],
    [field && (pairs || names.length), '--field names all the items, and cannot go with --pairs.'],
    [pairs && names.length, 'Name items or give --pairs, not both.'],
    [
      set && (names.length === 0 || items),
      '--set changes the first item named, and cannot go with --items.',
    ],
    [
      (flags.home || flags.context) && !asksOfPairs,
      '--home and --context apply only to win probabilities.',
    ],
    [
      (asksOfPairs || field) &&
        (flags.anchor ?? flags.activeSince ?? flags.minComparisons) !== undefined,
      '--anchor, --active-since and --min-comparisons apply only to ranks.',
    ],
    [(a || b) && !(a && b && pairs), '--a and --b go together, with --pairs.'],
    [(flags.id || flags.label) && !items, '--id and --label name columns of --items.'],
    [pairs === '-' && items === '-', 'Only one of the two files can come from standard input.'],
  ];
  for (const [broken, message] of rules) if (broken) throw usageError(message);
}

/** A file of fixtures has a home side, and its columns' names do not make it count. */
function noteNeutralGround(matchups: Matchup[], { model }: SavedModel, terminal: Terminal): void {
  if (!model.contextNames.includes('home') || matchups.some(({ context }) => context.home)) return;
  terminal.note('These chances are for neutral ground. If side a plays at home, add --home.');
}

async function answer(
  names: string[],
  scenario: Scenario,
  flags: PredictFlags,
  terminal: Terminal,
): Promise<Output> {
  const { saved } = scenario;
  if (flags.field) {
    const field = flags.field.map((name) => sideNamed(name, saved));
    terminal.warn(saved.model.warningsAbout([field.flatMap(playersOf)]));
    return fieldChances(field, scenario);
  }
  if (flags.pairs || names.length === 2) {
    const matchups = flags.pairs
      ? await readMatchups(flags.pairs, saved, flags, terminal)
      : [matchupOf(names, saved, flags)];
    const questions = matchups.map(({ a, b }) => [a, b].flatMap(playersOf));
    terminal.warn(saved.model.warningsAbout(questions));
    if (flags.pairs && !flags.home) noteNeutralGround(matchups, saved, terminal);
    return winProbabilities(matchups, scenario);
  }
  const ids =
    names.length === 1 ? [saved.directory.require(names[0])] : [...scenario.scores.keys()];
  return placings(ids, scenario, flags, terminal);
}

async function predict(
  path: string,
  names: string[],
  flags: PredictFlags,
  terminal: Terminal,
): Promise<void> {
  checkQuestion(names, flags);
  checkEnoughDraws(flags.level, flags.draws);
  const saved = await openModel(path, flags, terminal, { warns: false });
  const scenario = new Scenario(saved);
  if (flags.items) await applyItemsFile(flags.items, scenario, flags, terminal);
  if (flags.set) scenario.change(saved.directory.require(names[0]), Object.fromEntries(flags.set));
  await printOutput(await answer(names, scenario, flags, terminal), flags, terminal);
}

export function addPredictCommand(program: Command, terminal: Terminal): void {
  const command = program
    .command('predict')
    .description('give win probabilities, or ranks for new items and new covariates')
    .argument('<model>', 'a file from rank --save')
    .argument(
      '[items...]',
      'ids or labels: two for a win probability, one for its rank; Ann+Bo is a team',
    )
    .action((path: string, names: string[], flags: PredictFlags) =>
      predict(path, names, flags, terminal),
    )
    .optionsGroup('Win probabilities:')
    .option('--pairs <file>', 'a table of pairs, perhaps with context columns')
    .option('--a <column>', 'its first side')
    .option('--b <column>', 'its second side')
    .option('--field <items>', "each one's chance to come first among them, as 'A,B,C'", list)
    .option('--home', 'the first side plays at home')
    .option(
      '--context <name=value>',
      'a context value for the first side; repeatable',
      assignment(numeric('a finite number', Number.isFinite)),
    )
    .optionsGroup('New items and new covariates:')
    .option(
      '--set <name=value>',
      'a new covariate of the first item named; repeatable',
      assignment(String),
    )
    .option('--items <file>', 'a table of new items, or of new covariates for known ones')
    .option('--id <column>', 'its ids')
    .option('--label <column>', 'the names to show for new items');
  addFieldFlags(command, 'also rank against items that were never compared, or are long idle');
  addMarginalFlag(addInferenceFlags(addFileFormFlags(command)));
  addAnchorFlag(addOutputFlags(command));
  addLikelyFlag(command, 'likely ranks, score intervals and the chance of a tie');
  addExamples(addRunFlags(command), [
    'care-rank predict league.care Brazil Spain --home',
    'care-rank predict league.care Brazil Italy --at 1970-06-21',
    'care-rank predict league.care --pairs fixtures.csv --format csv',
    'care-rank predict cards.care Dragon --set attack=120 --set type=fire',
    'care-rank predict cards.care --items new-cards.csv',
  ]);
}
