/* How long a call holds the event loop, and how long it takes to stop. In milliseconds. */
import { setTimeout as sleep } from 'node:timers/promises';
import { Dataset, Model, type Run } from '../../dist/index.js';
import { settledMemory } from '../memory.js';

const ABORT_POINTS = [0.1, 0.3, 0.5, 0.7];

export type Call = (run: Run) => Promise<unknown>;

export function discard(result: unknown): void {
  if (result instanceof Dataset || result instanceof Model) result.dispose();
}

export async function longestStall(call: Call): Promise<{ stall: number; duration: number }> {
  await settledMemory();
  const start = performance.now();
  let [last, stall] = [start, 0];
  const tick = (): void => {
    stall = Math.max(stall, performance.now() - last);
    last = performance.now();
  };
  const timer = setInterval(tick, 1);
  const result = await call({});
  tick();
  clearInterval(timer);
  discard(result);
  return { stall, duration: last - start };
}

export async function abortDelay(call: Call, after: number): Promise<number> {
  const controller = new AbortController();
  const ended = call({ signal: controller.signal }).then(discard, (error: Error) => {
    if (error.name !== 'AbortError') throw error;
  });
  await sleep(after);
  const start = performance.now();
  controller.abort();
  await ended;
  return performance.now() - start;
}

/** The slowest of several aborts, spread over a call that lasts `duration`. */
export async function slowestAbort(
  prepare: () => Promise<Call>,
  duration: number,
): Promise<number> {
  let slowest = 0;
  for (const share of ABORT_POINTS) {
    slowest = Math.max(slowest, await abortDelay(await prepare(), share * duration));
  }
  return slowest;
}
