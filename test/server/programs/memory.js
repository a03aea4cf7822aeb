// Reports the memory outside the JavaScript heap that V8 knows of, in bytes a pair.
import { setTimeout as sleep } from 'node:timers/promises';
import { Dataset, fit, simulate } from 'care-rank';
import { report } from './work.js';

const { input, dataset: simulated } = await simulate({ items: 2000, comparisons: 200_000 });

async function external() {
  // Finalisers run on a later turn than the collection that finds their work.
  for (let round = 0; round < 3; round++) {
    globalThis.gc();
    await sleep(10);
  }
  return process.memoryUsage().external / simulated.pairCount;
}

const base = await external();

// On a busy machine three collections are not always enough. What leaks outlasts them all.
async function onceCollected() {
  let bytes = await external();
  for (let tries = 0; tries < 100 && bytes - base > 1; tries++) bytes = await external();
  return bytes;
}

const held = { data: await Dataset.fromArrays(input) };
const steps = { built: await external() };
held.model = await fit(held.data, { lambda: 5 });
held.data.dispose();
steps.heldByModel = await external();
held.model.dispose();
steps.disposed = await external();

held.data = await Dataset.fromArrays(input);
held.model = await fit(held.data, { lambda: 5 });
held.data = held.model = undefined;
steps.collected = await onceCollected();

const controller = new AbortController();
const aborted = Dataset.fromArrays(input, { signal: controller.signal });
controller.abort();
await aborted.catch(() => {});
steps.aborted = await onceCollected();
report(Object.fromEntries(Object.entries(steps).map(([name, bytes]) => [name, bytes - base])));
