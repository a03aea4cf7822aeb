import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { assertRanked, bare, rank, tool } from './packed.js';
import { newProject, run, scratch } from './project.js';

const RANK_AND_WRITE = 'care-rank rank games.parquet --save model.care --report page.html';

async function assertWorks(t, folder, manager, node, env) {
  const result = await rank(folder, env, node);
  assertRanked(t, result, 'native');
  await run(folder, manager, RANK_AND_WRITE.split(' '), env);
  for (const file of ['model.care', 'page.html']) t.true(existsSync(join(folder, file)), file);
}

test('pnpm installs the tarball with nothing to approve, and it runs natively', async (t) => {
  const folder = newProject('pnpm');
  const pnpm = tool('@pnpm/exe.linux-x64/pnpm');
  const store = `--store-dir=${join(scratch, 'pnpm-store')}`;
  const { stdout, stderr } = await run(folder, pnpm, ['add', t.context.tarball, store], bare);
  t.notRegex(stdout + stderr, /approve|ignored build/i);
  await assertWorks(t, folder, pnpm, ['node'], {});
});

test("Yarn installs the tarball, and it runs natively and builds under Plug'n'Play", async (t) => {
  const folder = newProject('yarn');
  writeFileSync(join(folder, 'yarn.lock'), '');
  const yarn = tool('.bin/yarn');
  const { stdout: registry } = await run(folder, 'npm', ['config', 'get', 'registry']);
  const env = {
    YARN_NPM_REGISTRY_SERVER: registry.trim(),
    YARN_GLOBAL_FOLDER: join(scratch, 'yarn-cache'),
    YARN_ENABLE_TELEMETRY: '0',
  };
  const { stdout } = await run(folder, yarn, ['add', `care-rank@file:${t.context.tarball}`], {
    ...bare,
    ...env,
  });
  t.notRegex(stdout, /build scripts|must be built/);
  await assertWorks(t, folder, yarn, [yarn, 'node'], env);

  const noPrebuild = { ...env, LIBC: 'musl' };
  await run(folder, yarn, ['care-rank', 'build'], noPrebuild);
  assertRanked(t, await rank(folder, noPrebuild, [yarn, 'node']), 'native');
});
