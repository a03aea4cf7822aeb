import { once } from 'node:events';
import type { Writable } from 'node:stream';
import type { Progress } from '../index.js';
import { inert, shorten } from '../report/text.js';
import { describe, type Warning } from '../support/errors.js';

export type Stream = Writable & { isTTY?: boolean; columns?: number };

const BAR_WIDTH = 24;
const CLEAR_LINE = '\r\u001b[K';
const BATCH_LENGTH = 1 << 16;
const MOST_IDS_NAMED = 10;

function progressLine({ stage, done, total }: Progress): string {
  if (!(total > 0 && total < Infinity)) return `${stage}…`;
  const share = Math.min(1, Math.max(0, done / total));
  const bar = '█'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
  return `${bar} ${String(Math.floor(100 * share)).padStart(3)}% ${stage}`;
}

function withLabels(warning: Warning, labels: Terminal['labels']): Warning {
  const keys = (warning.ids ?? []).slice(0, MOST_IDS_NAMED).flatMap((id) => {
    const label = labels?.get(id) ?? id;
    const needsKey = label !== id && warning.message.includes(describe(id));
    return needsKey ? `${describe(id)} is ${shorten(label, 40)}` : [];
  });
  return keys.length > 0
    ? { ...warning, message: `${warning.message} (${keys.join('; ')}.)` }
    : warning;
}

/** Results go to standard output, and everything else to standard error. */
export class Terminal {
  /** Once set, warnings say which items their ids stand for. */
  labels: ReadonlyMap<string, string> | undefined;
  readonly #warnings = new Map<string, Warning>();
  #barShown = false;

  constructor(
    readonly stdout: Stream,
    readonly stderr: Stream,
  ) {}

  /** Draws a bar where a person is watching. It leaves the cursor visible, so a kill is harmless. */
  readonly onProgress = (progress: Progress): void => {
    if (!this.stderr.isTTY || process.env.TERM === 'dumb') return;
    const room = (this.stderr.columns || 80) - 1;
    this.stderr.write(CLEAR_LINE + inert(progressLine(progress)).slice(0, room));
    this.#barShown = true;
  };

  /** Every warning shown so far. */
  get warnings(): Warning[] {
    return [...this.#warnings.values()];
  }

  note(message: string): void {
    this.#clearBar();
    this.stderr.write(`${inert(message)}\n`);
  }

  /** Shows each warning once, however many results repeat it. */
  warn(warnings: readonly Warning[]): void {
    for (const plain of warnings) {
      const warning = withLabels(plain, this.labels);
      const line = `warning: ${warning.message} [${warning.code}]`;
      if (!this.#warnings.has(line)) this.note(line);
      this.#warnings.set(line, warning);
    }
  }

  /** Writes lines that are already inert, no faster than they are read. */
  async print(lines: Iterable<string>): Promise<void> {
    this.#clearBar();
    for (const batch of batches(lines)) {
      if (!this.stdout.write(batch)) await once(this.stdout, 'drain');
    }
  }

  #clearBar(): void {
    if (this.#barShown) this.stderr.write(CLEAR_LINE);
    this.#barShown = false;
  }
}

/** Lines joined into pieces that are worth a system call. */
export function* batches(lines: Iterable<string>, start = ''): Generator<string> {
  let batch = start;
  for (const line of lines) {
    batch += `${line}\n`;
    if (batch.length < BATCH_LENGTH) continue;
    yield batch;
    batch = '';
  }
  if (batch !== '') yield batch;
}
