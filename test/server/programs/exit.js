import { largeModel, report, startLongJob } from './work.js';

const [how, backend] = process.argv.slice(2);
const controller = new AbortController();
const model = await largeModel({ backend });
const jobs = [1, 2, 3, 4].map(() => startLongJob(model, { backend, signal: controller.signal }));
await Promise.any(jobs.map(({ running }) => running));

if (how === 'abort') {
  controller.abort();
  await Promise.allSettled(jobs.map(({ result }) => result));
}
report('reached the end');
if (how === 'exit') process.exit(0);
if (how === 'throw') throw new Error('uncaught');
