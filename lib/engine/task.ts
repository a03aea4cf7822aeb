import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Control } from '../support/control.js';
import { abortError, CareRankError, isError, type Warning } from '../support/errors.js';
import { checkInteger, invalidOption } from '../support/options.js';
import type { Engine } from './engine.js';
import { selectEngine } from './select.js';
import { poolSize } from './threads.js';

export interface Progress {
  stage: string;
  done: number;
  total: number;
}

/** Options of every call that can take long. */
export interface Run {
  /** Stops the call, which then rejects with an `AbortError`. */
  signal?: AbortSignal;
  /** Called at most about 20 times a second. If it throws, the call rejects with that error. */
  onProgress?(progress: Progress): void;
  /** The most threads to use; by default the whole shared pool. Results do not depend on it. */
  threads?: number;
  /** `'native'` throws if the addon is missing; `'auto'` then falls back to JavaScript. */
  backend?: 'auto' | 'native' | 'js';
}

export const RUN_OPTIONS = ['signal', 'onProgress', 'threads', 'backend'] as const;

const TURN_MS = 8;
const PROGRESS_MS = 50;

interface Turn {
  startedAt: number;
  over: Promise<unknown>;
}

/** Shared by all tasks, so that many at once still let the event loop turn. */
let turn: Turn | undefined;

function endTurn(): void {
  turn = undefined;
}

function newTurn(startedAt: number, over: Promise<unknown> = nextTurn()): Turn {
  return { startedAt, over: over.then(endTurn) };
}

/** From any phase of the event loop, only a second wait makes sure that timers have run too. */
function wholeTurn(): Promise<void> {
  return nextTurn().then(() => nextTurn());
}

/** One public call in flight: its engine, and the control that the engine is given. */
export class Task implements Control {
  readonly engine: Engine;
  /** `JS_FALLBACK`, where it applies. */
  readonly warnings: Warning[];
  readonly threads: number;
  readonly #controller = new AbortController();
  readonly signal: AbortSignal = this.#controller.signal;
  readonly #onProgress: Run['onProgress'];
  readonly #startedAt = performance.now();
  #stage = 'starting';
  #part: { index: number; count: number } | undefined;
  #reportedAt = -Infinity;

  private constructor(options: Run) {
    const { signal, onProgress, threads, backend } = options;
    if (signal !== undefined && !(signal instanceof AbortSignal)) {
      throw invalidOption('signal', 'an AbortSignal', signal);
    }
    if (onProgress !== undefined && typeof onProgress !== 'function') {
      throw invalidOption('onProgress', 'a function', onProgress);
    }
    this.#onProgress = onProgress;
    this.threads = threads === undefined ? poolSize() : checkInteger('threads', threads, 1);
    const { engine, warnings } = selectEngine(backend);
    this.engine = engine;
    this.warnings = warnings;
  }

  /** Checks the `Run` options and starts `body` at once, before it returns. */
  static async run<T>(options: Run, body: (task: Task) => Promise<T>): Promise<T> {
    const task = new Task(options);
    const { signal } = options;
    const abort = (): void => task.#controller.abort(abortError(signal?.reason));
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort);
    try {
      task.signal.throwIfAborted();
      const result = await body(task);
      task.signal.throwIfAborted();
      return result;
    } catch (error) {
      throw task.signal.aborted ? task.signal.reason : codeAllocationFailure(error);
    } finally {
      signal?.removeEventListener('abort', abort);
    }
  }

  /** Names the work that follows; `part` says that it is one of several jobs in that stage. */
  stage(name: string, part?: { index: number; count: number }): void {
    this.#stage = name;
    this.#part = part;
    this.progress(0, 1);
  }

  progress(done: number, total: number): void {
    if (!this.#onProgress || this.signal.aborted) return;
    const now = performance.now();
    if (now - this.#reportedAt < PROGRESS_MS) return;
    this.#reportedAt = now;
    const part = this.#part;
    const steps = part ? { done: part.index + done / total, total: part.count } : { done, total };
    const fail = (error: unknown): void => this.#controller.abort(error);
    try {
      // An async callback's rejection would otherwise go unhandled, and end the process.
      Promise.resolve(this.#onProgress({ stage: this.#stage, ...steps })).catch(fail);
    } catch (error) {
      fail(error);
    }
  }

  /** It cannot have held the event loop for long yet. */
  get #isYoung(): boolean {
    return performance.now() - this.#startedAt < TURN_MS;
  }

  async pace(): Promise<void> {
    // Without a turn, nobody knows for how long the event loop has been held already.
    turn ??= newTurn(-Infinity, this.#isYoung ? nextTurn() : wholeTurn());
    while (performance.now() - turn.startedAt > TURN_MS) {
      await turn.over;
      turn ??= newTurn(performance.now());
    }
    this.signal.throwIfAborted();
  }
}

export function codeAllocationFailure(error: unknown): unknown {
  const isRangeError = isError(error) && error.name === 'RangeError';
  if (!isRangeError || !/allocation failed/i.test(error.message)) return error;
  return new CareRankError('OUT_OF_MEMORY', 'There is not enough memory for this call.', {
    cause: error,
  });
}
