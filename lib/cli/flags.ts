import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Method, Run } from '../index.js';
import { CareRankError, describe } from '../support/errors.js';
import { FORMATS } from '../support/files.js';
import { LIMITS } from '../support/limits.js';
import type { Terminal } from './terminal.js';

export type RunFlags = Pick<Run, 'backend' | 'threads'>;

export interface InferenceFlags extends RunFlags {
  method: Method | 'auto';
  level: number;
  draws?: number;
  seed?: number;
}

export interface OutputFlags {
  format: 'table' | 'csv' | 'json';
  elo?: boolean;
}

export function usageError(message: string): CareRankError {
  return new CareRankError('INVALID_OPTION', message);
}

/** A parser of numeric flags. `expected` words the rule that `accepts` applies. */
export function numeric(
  expected: string,
  accepts: (value: number) => boolean,
): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? NaN : Number(text.replace(/^inf(inity)?$/i, 'Infinity'));
    if (Number.isNaN(value) || !accepts(value))
      throw new InvalidArgumentError(`Expected ${expected}.`);
    return value;
  };
}

export function wholeNumber(
  least: number,
  most = Number.MAX_SAFE_INTEGER,
): (text: string) => number {
  const range =
    most < Number.MAX_SAFE_INTEGER ? `from ${least} to ${most}` : `of at least ${least}`;
  return numeric(
    `a whole number ${range}`,
    (value) => Number.isInteger(value) && value >= least && value <= most,
  );
}

/** Names between commas, added to those of an earlier use of the flag. `\,` is a comma in a name. */
export function list(text: string, earlier: string[] = []): string[] {
  const names = text.split(/(?<!\\),/).map((name) => name.replaceAll('\\,', ',').trim());
  if (names.includes('')) throw new InvalidArgumentError('Expected names between commas.');
  return [...earlier, ...names];
}

/** A parser of `name=value`, which adds it to those of an earlier use of the flag. */
export function assignment<T>(
  parse: (value: string) => T,
): (text: string, earlier?: [string, T][]) => [string, T][] {
  return (text, earlier = []) => {
    const at = text.indexOf('=');
    if (at < 1) throw new InvalidArgumentError('Expected name=value.');
    const name = text.slice(0, at).trim();
    const value = parse(text.slice(at + 1).trim());
    if (earlier.some(([known, its]) => known === name && its !== value))
      throw new InvalidArgumentError('That name has another value already.');
    return [...earlier, [name, value]];
  };
}

/** Commander would keep the last of two values. A flag that gathers its uses has a list by now. */
export function refuseRepeats(command: Command): void {
  const uses = new Map<string, string>();
  for (const option of command.options) {
    const key = option.attributeName();
    command.on(`option:${option.name()}`, (value?: string) => {
      const use = `--${option.name()}${value === undefined ? '' : ` ${describe(value)}`}`;
      const earlier = uses.get(key) ?? use;
      uses.set(key, use);
      if (earlier === use || Array.isArray(command.getOptionValue(key))) return;
      throw usageError(`${earlier} and ${use} cannot both hold. Give one of them.`);
    });
  }
}

export function choice(flags: string, description: string, choices: readonly string[]): Option {
  return new Option(flags, description).choices(choices);
}

export function addFileFormFlags(command: Command): Command {
  return command
    .optionsGroup('File form (found unless given):')
    .addOption(choice('--input-format <format>', 'how the files are written', FORMATS))
    .option('--sheet <name>', "a workbook's sheet, by name or by position from 1")
    .option('--encoding <name>', 'the text encoding, such as windows-1250')
    .addOption(choice('--decimal <mark>', 'the decimal mark', ['.', ',']));
}

export function addInferenceFlags(command: Command): Command {
  const methods = ['auto', 'debiased', 'refit', 'full'];
  const level = numeric(
    'a number between 0 and 1, such as 0.95',
    (value) => value > 0 && value < 1,
  );
  return command
    .optionsGroup('Intervals and tests:')
    .addOption(choice('--method <name>', 'how they are made', methods).default('auto'))
    .option('--level <p>', 'the confidence level', level, 0.95)
    .option('--draws <count>', 'bootstrap draws (default: 1000)', wholeNumber(1, LIMITS.draws))
    .option('--seed <number>', 'the seed of all that is random (default: 1)', wholeNumber(0));
}

export function addMarginalFlag(command: Command): Command {
  return command.option('--marginal', 'narrower intervals that hold one item at a time');
}

export function addOutputFlags(command: Command): Command {
  return command
    .optionsGroup('Output:')
    .addOption(
      choice('--format <format>', 'the form of the results', ['table', 'csv', 'json']).default(
        'table',
      ),
    )
    .option('--elo', 'show scores as Elo-style ratings around 1500');
}

/** Has --help show only these flags, and --help-all every one. */
export function shortenHelp(command: Command, common: string[]): Command {
  let showsAll = false;
  command.option('--help-all', 'show every flag').on('option:help-all', () => {
    showsAll = true;
    command.help();
  });
  // Hidden no sooner, so that a misspelt flag still finds its like among them all.
  return command.on('beforeHelp', () => {
    for (const option of showsAll ? [] : command.options)
      option.hideHelp(![...common, '--help-all'].includes(option.long ?? ''));
  });
}

export function addRunFlags(command: Command): Command {
  return command
    .optionsGroup('Running:')
    .addOption(choice('--backend <name>', 'the engine', ['auto', 'native', 'js']))
    .option('--threads <count>', 'the most threads to use (default: all cores)', wholeNumber(1))
    .helpOption('-h, --help', 'show this help');
}

export function addExamples(command: Command, examples: string[]): Command {
  return command.addHelpText(
    'after',
    `\nExamples:\n${examples.map((line) => `  ${line}`).join('\n')}`,
  );
}

export function runOptions({ backend, threads }: RunFlags, terminal: Terminal): Run {
  return { backend, threads, onProgress: terminal.onProgress };
}

export function inferenceOptions(
  flags: InferenceFlags,
  terminal: Terminal,
): Run & Omit<InferenceFlags, 'method'> {
  const { level, draws, seed } = flags;
  return { level, draws, seed, ...runOptions(flags, terminal) };
}
