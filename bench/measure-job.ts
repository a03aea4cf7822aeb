/* The process in which one job is measured, so that its peak memory is its own. */
import { backendInfo, Dataset, fit, simulate } from '../dist/index.js';
import { JOBS, type JobName } from './all-jobs.js';
import type { Prepared, Settings } from './jobs.js';
import type { Measurement } from './measure.js';
import { settledMemory, watchPeak } from './memory.js';
import { readWorkload } from './workloads.js';

export interface JobRequest {
  job: JobName;
  folder: string;
  settings: Settings;
}

/** Runs are repeated until there are enough of them, or their time is up. */
const MOST_RUNS = 500;
const ENOUGH_RUNS = 7;
const LEAST_SECONDS = 3;
const MOST_SECONDS = 6;
/** But a job that takes under a minute runs this often whatever the time. */
const LEAST_RUNS = 3;

/** Loads the libraries and starts the threads, which a server does once. */
async function warmUp({ backend }: Settings): Promise<void> {
  backendInfo();
  const { input } = await simulate({ items: 100 });
  const model = await fit(await Dataset.fromArrays(input, { backend }), { lambda: 3, backend });
  await model.rankIntervals({ draws: 64, backend });
}

const { job, folder, settings } = JSON.parse(process.argv[2]) as JobRequest;
const arrays = readWorkload(folder);
await warmUp(settings);
const baseline = await settledMemory();
const result: Measurement = { seconds: [], peakBytes: 0, answer: {} };
const began = performance.now();

function isEnough(seconds: number[]): boolean {
  if (seconds.length < LEAST_RUNS) return seconds[0] >= 60;
  const spent = seconds.reduce((sum, time) => sum + time, 0);
  if (spent >= MOST_SECONDS || seconds.length === MOST_RUNS) return true;
  return seconds.length >= ENOUGH_RUNS && performance.now() - began >= 1000 * LEAST_SECONDS;
}

while (!isEnough(result.seconds)) {
  const prepared: Prepared = await JOBS[job](arrays, settings, folder);
  const peak = result.seconds.length === 0 ? watchPeak() : undefined;
  const start = performance.now();
  result.answer = await prepared.run();
  result.seconds.push((performance.now() - start) / 1000);
  if (peak) result.peakBytes = Math.max(0, peak() - baseline);
  Object.assign(result.answer, prepared.judge?.());
  for (const resource of prepared.owned) resource[Symbol.dispose]();
}
console.log(JSON.stringify(result));
