// Workers end while their jobs read a graph large enough to go straight back to the system when it
// is freed. A job that outlived its arrays would therefore fault at once.
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { modelOf, report, startLongJob } from './work.js';

if (isMainThread) {
  const codes = [];
  for (const ending of ['terminate', 'exit', 'throw']) {
    const worker = new Worker(new URL(import.meta.url), { workerData: ending });
    worker.on('error', () => {});
    const exited = new Promise((resolve) => worker.on('exit', resolve));
    worker.on('message', () => worker.terminate());
    codes.push(await exited);
  }
  report(codes);
} else {
  const run = { backend: 'native' };
  await startLongJob(await modelOf(2000, 200_000, run), run).running;
  if (workerData === 'exit') process.exit(3);
  if (workerData === 'throw') throw new Error('The worker failed.');
  parentPort.postMessage('running');
}
