import { types } from 'node:util';

/** Every failure that care-rank reports. `code` is stable; the message names the cause and place. */
export class CareRankError extends Error {
  override name = 'CareRankError';

  constructor(
    readonly code: string,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** Unlike `instanceof`, this knows the errors of another realm, as Node's own are under Jest. */
export function isError(value: unknown): value is Error {
  return types.isNativeError(value) || value instanceof Error;
}

/** Something the caller should know about a result that is still usable. */
export interface Warning {
  code: string;
  message: string;
  ids?: string[];
}

/** Named and coded like Node's own abort errors, so that existing handlers recognise it. */
export function abortError(reason: unknown): CareRankError {
  const error = new CareRankError('ABORT_ERR', 'The operation was aborted.', { cause: reason });
  error.name = 'AbortError';
  return error;
}

/** A value as a message shows it: quoted if text, and never long. */
export function describe(value: unknown): string {
  if (typeof value === 'string') {
    return JSON.stringify(value.length > 80 ? `${value.slice(0, 80)}…` : value);
  }
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'object' && value !== null) {
    return Array.isArray(value) ? 'an array' : 'an object';
  }
  return String(value);
}

/** The first few of `values` for a message, with a count of the rest. */
export function listSome(values: readonly unknown[], shown = 5): string {
  const head = values.slice(0, shown).map(describe).join(', ');
  return values.length > shown ? `${head} and ${values.length - shown} more` : head;
}

/** "1 item", "2 items". */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}
