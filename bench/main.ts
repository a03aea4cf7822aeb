import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { Command, Option } from 'commander';
import { backendInfo } from '../dist/index.js';
import { Bench } from './measure.js';
import { isMissed, targetTable, timingTable } from './tables.js';
import type { Target } from './ratios.js';
import { ALL, QUICK } from './targets.js';

const { all, only, against, json } = new Command('npm run bench --')
  .description(
    'Times care-rank against its JavaScript engine and other tools. By default a quick set.',
  )
  .option('--all', 'everything; needs 12 GB of memory and 2 GB of scratch space')
  .addOption(new Option('--only <parts...>', 'these parts of --all').choices(Object.keys(ALL)))
  .option('--against <folder>', 'another built care-rank, to time the command and pairs beside')
  .option('--json', 'print JSON in place of tables')
  .parse()
  .opts<{ all?: boolean; only?: string[]; against?: string; json?: boolean }>();

const sections = only?.flatMap((part) => ALL[part]) ?? Object.values(all ? ALL : QUICK).flat();
const bench = new Bench(mkdtempSync(join(tmpdir(), 'care-rank-bench-')), against);
process.on('exit', () => rmSync(bench.root, { recursive: true, force: true }));
process.on('SIGINT', () => process.exit(130));

const targets: Target[] = [];
for (const section of sections) targets.push(...(await section(bench)));
const timings = [...bench.timings.values()];
const machine = {
  cpu: cpus()[0]?.model,
  memoryGiB: Math.round(totalmem() / 2 ** 30),
  node: process.version,
  ...backendInfo(),
};

if (json) {
  const judged = targets.map((target) => ({ ...target, missed: isMissed(target) }));
  console.log(JSON.stringify({ machine, targets: judged, timings }, null, 2));
} else {
  const facts = Object.entries(machine).map(([name, value]) => `${name} ${value}`);
  console.log([facts.join(', '), targetTable(targets), timingTable(timings)].join('\n\n'));
}
if (targets.some((target) => target.agreement && isMissed(target))) {
  console.error('The opponents did not reach the same answer, so their times cannot be compared.');
  process.exitCode = 1;
}
