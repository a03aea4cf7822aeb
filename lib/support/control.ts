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
 * Runs `body` over [0, count) in slices, pacing between them. `cost` is the rough number of
 * arithmetic steps per index; count about 50 for an allocation or a Map look-up.
 */
export async function inSlices(
  control: Control,
  count: number,
  cost: number,
  body: (begin: number, end: number) => void,
): Promise<void> {
  const step = Math.max(1, Math.floor(SLICE_COST / Math.max(1, cost)));
  for (let begin = 0; begin < count; begin += step) {
    body(begin, Math.min(count, begin + step));
    await control.pace();
  }
}
