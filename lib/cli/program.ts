import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { backendInfo } from '../index.js';
import { describeEngine } from '../report/findings.js';
import { inert } from '../report/text.js';
import { CareRankError } from '../support/errors.js';
import { addBacktestCommand } from './commands/backtest.js';
import { addBuildCommand } from './commands/build.js';
import { addHistoryCommand } from './commands/history.js';
import { addNextCommand } from './commands/next.js';
import { addPredictCommand } from './commands/predict.js';
import { addRankCommand } from './commands/rank.js';
import { addRatersCommand } from './commands/raters.js';
import { addServeCommand } from './commands/serve.js';
import { addSimulateCommand } from './commands/simulate.js';
import { addTopCommand } from './commands/top.js';
import { addExamples, refuseRepeats } from './flags.js';
import type { Terminal } from './terminal.js';

const EXIT = { done: 0, failed: 1, badUsage: 2 } as const;
const USAGE_CODES = ['INVALID_OPTION', 'UNKNOWN_OPTION'];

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
  for (const add of [
    addRankCommand,
    addPredictCommand,
    addBacktestCommand,
    addTopCommand,
    addHistoryCommand,
    addRatersCommand,
    addNextCommand,
    addServeCommand,
    addSimulateCommand,
    addBuildCommand,
  ]) {
    add(program, terminal);
  }
  program.commands.forEach(refuseRepeats);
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
