/** How long work is steered from outside: it can be stopped, watched and told to take turns. */
export interface Control {
  /** Aborts with the error that the call must reject with. */
  readonly signal: AbortSignal;
  /** The most threads that one job may use. */
  readonly threads: number;
  /** Reports on the current stage. Cheap to call: the caller's callback is throttled. */
  progress(done: number, total: number): void;
  /**
   * Await this between slices of main-thread work, each of a few milliseconds at most. It lets
   * the event loop turn when that is due, and throws once the call is aborted.
   */
  pace(): Promise<void>;
}

/** About a millisecond of simple arithmetic. */
const SLICE_COST = 1 << 18;

/**
 * Work that yields wherever it may pause, so that one piece of code serves both the calls that
 * block and those that must not. It may also yield a `Piece` for its caller to deal with.
 */
export type Steps<Result = void, Piece = never> = Generator<Piece | undefined, Result, void>;

type Slice = (begin: number, end: number) => void;

/**
 * Runs `body` over [0, count), pausing after each slice. `cost` is the rough number of arithmetic
 * steps per index; count about 50 for an allocation or a Map look-up.
 */
export function* sliced(count: number, cost: number, body: Slice): Steps {
  const step = Math.max(1, Math.floor(SLICE_COST / Math.max(1, cost)));
  for (let begin = 0; begin < count; begin += step) {
    body(begin, Math.min(count, begin + step));
    yield;
  }
}

export function atOnce<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Lets the event loop turn at the pauses. */
export async function paced<Result>(steps: Steps<Result>, control: Control): Promise<Result> {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    await control.pace();
  }
}

export function inSlices(
  control: Control,
  count: number,
  cost: number,
  body: Slice,
): Promise<void> {
  return paced(sliced(count, cost, body), control);
}

/** `sliced`, for work beside which a call for each index costs nothing. */
export function eachIndex(count: number, cost: number, visit: (at: number) => void): Steps {
  return sliced(count, cost, (begin, end) => {
    for (let at = begin; at < end; at++) visit(at);
  });
}

export function forEachIndex(
  control: Control,
  ...loop: Parameters<typeof eachIndex>
): Promise<void> {
  return paced(eachIndex(...loop), control);
}

export async function listOf<T>(
  control: Control,
  count: number,
  cost: number,
  make: (index: number) => T,
): Promise<T[]> {
  const list: T[] = [];
  await forEachIndex(control, count, cost, (index) => list.push(make(index)));
  return list;
}

/** Rejects as soon as the call is aborted, even if `work` waits on a source that has stalled. */
export function untilAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason as Error);
    signal.addEventListener('abort', abort);
    if (signal.aborted) abort();
    void work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}
