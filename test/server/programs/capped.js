// Fills the capped address space but for a little, then makes calls that need more.
import { readFileSync } from 'node:fs';
import { CareRankError, Dataset, simulate } from 'care-rank';
import { modelOf, report } from './work.js';

const ROOM = 300e6;
const [backend, capInKilobytes] = process.argv.slice(2);
const model = await modelOf(8000, 40_000, { backend });
const [zeros, ones] = [new Uint8Array(5e7), new Uint8Array(5e7).fill(1)];
const [, usedKilobytes] = /VmSize:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'));
globalThis.ballast = new ArrayBuffer(1024 * (capInKilobytes - usedKilobytes) - ROOM);

const rows = { itemCount: 2, a: zeros, b: ones, context: { names: ['u'], values: ones }, backend };
const calls = {
  simulate: () => simulate({ items: 1000, comparisons: 2e9, backend }),
  fromArrays: () => Dataset.fromArrays(rows),
  borrowed: () => Dataset.fromArrays({ ...rows, cluster: ones, borrow: true }),
  dense: () => model.leaderboard({ method: 'full', solver: 'dense', backend }),
};
const codes = {};
for (const [name, call] of Object.entries(calls)) {
  codes[name] = await call().then(
    () => 'succeeded',
    (error) => (error instanceof CareRankError ? error.code : error.stack),
  );
}
report({ codes, after: (await modelOf(30, 2000, { backend })).summary.converged });
