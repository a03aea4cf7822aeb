// Reads the files that parquet.test.ts wrote. It must then end by itself.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { Dataset, fit } from 'care-rank';
import { report } from './work.js';

const [csv, good, ...bad] = process.argv.slice(2);
const workers = [];
process.on('worker', (worker) => workers.push(worker));

async function read(comparisons, run) {
  try {
    const model = await fit(await Dataset.fromFiles({ comparisons }, run), { lambda: 0 });
    return createHash('sha256').update(model.toBytes()).digest('hex');
  } catch (error) {
    return error.code;
  }
}

const expected = await read(csv);
const controller = new AbortController();
process.once('worker', (worker) => worker.once('message', () => controller.abort()));
const results = await Promise.all([
  read(good, { signal: controller.signal }),
  ...[good, createReadStream(good), ...bad].map((source) => read(source)),
]);
const shared = workers.length;

// The thread ends only if every reader has let go of it, those that failed included.
workers[0].ref();
await once(workers[0], 'exit');
results.push(await read(good));
report({
  results: results.map((result) => (result === expected ? 'same' : result)),
  workers: [shared, workers.length],
});
