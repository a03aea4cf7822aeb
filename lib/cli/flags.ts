/* How flags are described, and their values read. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import { CareRankError, describe } from '../support/errors.js';

/** Gets the value from any earlier use of the flag too. */
type Parser = (text: string, earlier: never) => unknown;

/** Each flag's usage, and its help. Without a parser or choices, the value is the text itself. */
export type Flags = Record<
  string,
  string | [help: string, values: Parser | readonly string[], usual?: unknown]
>;

export function usageError(message: string): CareRankError {
  return new CareRankError('INVALID_OPTION', message);
}

export function refuseIf(isBroken: unknown, message: string): void {
  if (isBroken) throw usageError(message);
}

export const isGiven = (...values: unknown[]): boolean => values.some((one) => one !== undefined);

/** `expected` words the rule that `accepts` applies. */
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

export function wholeNumber(least: number, most?: number): Parser {
  const range = most === undefined ? `of at least ${least}` : `from ${least} to ${most}`;
  const accepts = (n: number): boolean => Number.isSafeInteger(n) && n >= least && n <= (most ?? n);
  return numeric(`a whole number ${range}`, accepts);
}

/** Names between commas, added to those of an earlier use of the flag. `\,` is a comma in a name. */
export function list(text: string, earlier: string[] = []): string[] {
  const names = text.split(/(?<!\\),/).map((name) => name.replaceAll('\\,', ',').trim());
  if (names.includes('')) throw new InvalidArgumentError('Expected names between commas.');
  return [...earlier, ...names];
}

/** A parser of `name=value`, which adds it to those of an earlier use of the flag. */
export function assignment<T>(parse: (value: string) => T): Parser {
  return (text, earlier: [string, T][] = []) => {
    const at = text.indexOf('=');
    if (at < 1) throw new InvalidArgumentError('Expected name=value.');
    const name = text.slice(0, at).trim();
    const value = parse(text.slice(at + 1).trim());
    if (earlier.some(([known, its]) => known === name && its !== value))
      throw new InvalidArgumentError('That name has another value already.');
    return [...earlier, [name, value]];
  };
}

/** The values of these flags, as options for the library, which names them as the flags do. */
export function valuesOf<Job extends object>(job: Job, flags: Flags): Partial<Job> {
  const keys = Object.keys(flags).map((usage) => new Option(usage).attributeName());
  const given = Object.entries(job).filter(([key]) => keys.includes(key));
  return Object.fromEntries(given) as Partial<Job>;
}

/** The first of these flags, named without their dashes, that has a value. */
export function firstGiven(job: object, names: string[]): string | undefined {
  return names.find((name) => isGiven(Reflect.get(job, new Option(`--${name}`).attributeName())));
}

/** A flag with no help is hidden. */
export function addFlags(command: Command, flags: Flags, uses: Map<string, string>): void {
  for (const [usage, flag] of Object.entries(flags)) {
    const [help, values, usual] = typeof flag === 'string' ? [flag] : flag;
    const option = new Option(usage, help).default(usual).hideHelp(help === '');
    if (typeof values === 'function') option.argParser(values as (text: string) => unknown);
    else if (values) option.choices(values);
    // Commander would keep the last of two values. A flag that gathers its uses has a list by now.
    command.addOption(option).on(`option:${option.name()}`, (value?: string) => {
      const key = option.attributeName();
      const use = `--${option.name()}${value === undefined ? '' : ` ${describe(value)}`}`;
      const earlier = uses.get(key) ?? use;
      uses.set(key, use);
      const isClash = earlier !== use && !Array.isArray(command.getOptionValue(key));
      refuseIf(isClash, `${earlier} and ${use} cannot both hold. Give one of them.`);
    });
  }
}
