// The main thread never loads the addon, so only the workers keep it in memory.
import { once } from 'node:events';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { largeModel, modelOf, report, startLongJob } from './work.js';

async function work({ task, backend }) {
  if (task === 'rank') {
    const model = await modelOf(30, 2000, { backend });
    return parentPort.postMessage(await model.leaderboard({ draws: 64, backend }));
  }
  if (task === 'churn') {
    parentPort.postMessage('running');
    for (;;) await Promise.all([1, 2, 3].map(() => modelOf(300, 20_000, { backend })));
  }
  const model = await largeModel({ backend });
  await Promise.any([1, 2, 3, 4].map(() => startLongJob(model, { backend }).running));
  parentPort.postMessage('running');
  if (task === 'exit') process.exit(3);
}

/** Resolves with the worker's message and exit code. */
async function inWorker(task, terminateAfter) {
  const workerData = { task, backend: process.argv[2] };
  const worker = new Worker(new URL(import.meta.url), { workerData });
  const exited = once(worker, 'exit');
  const [message] = await once(worker, 'message');
  if (terminateAfter !== undefined) setTimeout(() => worker.terminate(), terminateAfter);
  return { message, code: (await exited)[0] };
}

if (isMainThread) {
  const first = await inWorker('rank');
  const stopped = [await inWorker('wait', 0), await inWorker('exit')];
  stopped.push(...(await Promise.all([5, 40, 150].map((delay) => inWorker('churn', delay)))));
  const later = await Promise.all([inWorker('rank'), inWorker('rank')]);
  report({ first, later, codes: stopped.map(({ code }) => code) });
} else {
  await work(workerData);
}
