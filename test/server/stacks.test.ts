import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { linuxTest, runProgram } from './child.js';

linuxTest('the main job runs where threads get small stacks by default', async (t) => {
  const folder = mkdtempSync(join(tmpdir(), 'care-rank-'));
  t.teardown(() => rmSync(folder, { recursive: true }));
  const source = fileURLToPath(new URL('programs/small-stacks.cpp', import.meta.url));
  const library = join(folder, 'small-stacks.so');
  execFileSync('c++', ['-shared', '-fPIC', '-pthread', source, '-o', library]);
  const env = { LD_PRELOAD: library, CARE_RANK_BLAS: 'eigen' };
  t.deepEqual(await runProgram('leaderboard', [], { env }), [100, 100]);
});
