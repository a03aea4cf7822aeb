// Far more long jobs than threads, while Node's own pool has work to do.
import { lookup } from 'node:dns/promises';
import { setMaxListeners } from 'node:events';
import { readdir } from 'node:fs/promises';
import { backendInfo } from 'care-rank';
import { largeModel, report, startLongJob } from './work.js';

const countThreads = async () => (await readdir('/proc/self/task')).length;

const before = await countThreads();
const model = await largeModel({ backend: 'native' });
const { threads } = backendInfo();
const controller = new AbortController();
setMaxListeners(0, controller.signal);
const jobs = Array.from({ length: 50 }, () =>
  startLongJob(model, { signal: controller.signal, threads: 64 }),
);
let ended = 0;
const codes = jobs.map(({ result }) => result.catch(({ code }) => code).finally(() => ended++));
await Promise.any(jobs.map(({ running }) => running));

const added = (await countThreads()) - before;
await lookup('localhost');
const waiting = await model
  .goodnessOfFit({ signal: AbortSignal.timeout(20) })
  .catch(({ code }) => code);
const endedEarly = ended;
controller.abort();
report({ threads, added, waiting, endedEarly, codes: [...new Set(await Promise.all(codes))] });
