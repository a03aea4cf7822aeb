import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { backendInfo, type Run } from '../index.js';
import { describeEngine } from '../report/findings.js';
import { inert } from '../report/text.js';
import { checkEnoughDraws } from '../support/draws.js';
import { CareRankError } from '../support/errors.js';
import { backtest } from './commands/backtest.js';
import { build } from './commands/build.js';
import { history } from './commands/history.js';
import { next } from './commands/next.js';
import { predict } from './commands/predict.js';
import { rank } from './commands/rank.js';
import { raters } from './commands/raters.js';
import { serve } from './commands/serve.js';
import { simulate } from './commands/simulate.js';
import { top } from './commands/top.js';
import { addFlags, firstGiven, refuseIf } from './flags.js';
import { type Job, OF_TIME, RUNNING, type Subcommand } from './job.js';
import { print } from './output.js';
import type { Terminal } from './terminal.js';

const EXIT = { done: 0, failed: 1, badUsage: 2 } as const;
const USAGE_CODES = ['INVALID_OPTION', 'UNKNOWN_OPTION'];
const COMMANDS = { rank, predict, backtest, top, history, raters, next, serve, simulate, build };

/** In a command that has the first flag, each of the others is of no use without it. */
const NEEDS = [
  ['items', 'a table of items: give its file', ['id', 'label', 'covariates']],
  ['time', 'times: name their column', OF_TIME],
] satisfies [string, string, string[]][];

function addExamples(command: Command, examples: string[]): Command {
  return command.addHelpText('after', ['\nExamples:', ...examples].join('\n  '));
}

function shortenHelp(command: Command, common: string[]): void {
  let showsAll = false;
  command.option('--help-all', 'show every flag').on('option:help-all', () => {
    showsAll = true;
    command.help();
  });
  // Hidden no sooner, so that a misspelt flag still finds its like among them all.
  command.on('beforeHelp', () => {
    for (const option of showsAll ? [] : command.options)
      option.hideHelp(![...common, 'help-all'].includes(option.name()));
  });
}

function addCommand(command: Command, own: Subcommand, terminal: Terminal): void {
  const { description, operands = {}, flags, common, examples } = own;
  const uses = new Map<string, string>();
  for (const [usage, help] of Object.entries(operands)) command.argument(usage, help);
  for (const [heading, group] of Object.entries(
    own === build ? flags : { ...flags, 'Running:': RUNNING },
  ))
    addFlags(command.optionsGroup(heading), group, uses);
  addExamples(command, examples)
    .description(description)
    .helpOption('-h, --help', 'show this help');
  if (common) shortenHelp(command, common);
  command.action(async () => {
    const values = command.opts<Job & Job['inference']>();
    const { backend, threads, level, draws, seed } = values;
    for (const [needed, what, others] of NEEDS) {
      const isLacking = !(needed in values) && command.options.some((one) => one.name() === needed);
      const flag = firstGiven(values, others);
      refuseIf(flag && isLacking, `--${flag} needs ${what} with --${needed}.`);
    }
    if (level !== undefined) checkEnoughDraws(level, draws);
    const run: Run = { backend, threads, onProgress: terminal.onProgress };
    const job = { ...values, terminal, run, inference: { level, draws, seed, ...run } };
    const output = await own.run(command.args, job);
    if (output) await print(output, job, terminal);
  });
}

function createProgram(terminal: Terminal): Command {
  const program = new Command('care-rank')
    .description('Rank items from pairwise comparisons, with intervals for the ranks.')
    .exitOverride()
    .configureOutput({
      writeOut: (text) => terminal.stdout.write(text),
      writeErr: (text) => terminal.stderr.write(text),
      outputError: (text, write) => write(text.split('\n').map(inert).join('\n')),
    })
    .showHelpAfterError('Add --help for the flags and examples.')
    .option('-V, --version', 'show the version and the back end in use')
    .helpOption('-h, --help', 'show this help')
    .helpCommand('help [command]', "show a command's flags and examples");
  program.on('option:version', () => {
    const { version } = createRequire(import.meta.url)('../../package.json') as { version: string };
    terminal.stdout.write(`care-rank ${version}\n${describeEngine(backendInfo())}\n`);
    throw new CommanderError(EXIT.done, 'commander.version', version);
  });
  for (const [name, own] of Object.entries(COMMANDS))
    addCommand(program.command(name), own as Subcommand, terminal);
  return addExamples(program, [
    'care-rank simulate --out demo',
    'care-rank rank demo/comparisons.csv --items demo/items.csv --covariates x1,x2,x3 \\',
    '  --top 10 --report demo/report.html --save demo/model.care',
    'care-rank predict demo/model.care item1 item2',
    'care-rank top demo/model.care --k 5',
    'care-rank next demo/model.care --count 10 --k 5',
  ]);
}

/** The library's message, with the options that the user gave as flags named as flags. */
function inFlags({ code, message }: CareRankError): string {
  if (code !== 'INVALID_OPTION' && code !== 'NO_TIMES') return message;
  return message.replace(/(?<=^| for )(at|activeSince)(?= but | needs )/, (name) =>
    name === 'at' ? '--at' : '--active-since',
  );
}

/** Says what went wrong in one line, and returns the exit status. */
export function reportFailure(error: unknown, terminal: Terminal): number {
  // Commander has printed its own message.
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badUsage;
  if (error instanceof CareRankError) {
    terminal.note(`error: ${inFlags(error)} [${error.code}]`);
    return USAGE_CODES.includes(error.code) ? EXIT.badUsage : EXIT.failed;
  }
  terminal.note(`error: ${String(error)}. This is a bug; CARE_RANK_DEBUG=1 shows where.`);
  if (process.env.CARE_RANK_DEBUG && error instanceof Error) {
    for (const line of error.stack?.split('\n') ?? []) terminal.note(line);
  }
  return EXIT.failed;
}

/** Runs one command line, given without the program's name, and returns its exit status. */
export async function run(words: string[], terminal: Terminal): Promise<number> {
  try {
    await createProgram(terminal).parseAsync(words, { from: 'user' });
    return EXIT.done;
  } catch (error) {
    return reportFailure(error, terminal);
  }
}
