import { readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

/** Needs --expose-gc. Buffers lent by the addon are freed a turn after the collection. */
export async function settledMemory(): Promise<number> {
  for (let round = 0; round < 2; round++) {
    globalThis.gc?.();
    await sleep(20);
  }
  return process.memoryUsage.rss();
}

/** Starts the resident peak afresh, and returns its reader. Only Linux can forget an earlier peak. */
export function watchPeak(): () => number {
  if (process.platform !== 'linux') return () => process.resourceUsage().maxRSS * 1024;
  writeFileSync('/proc/self/clear_refs', '5');
  return () => Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))?.[1]) * 1024;
}
