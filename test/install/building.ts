// Every build compiles the same files with the same flags as `npm run build`, so ccache can serve them.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import test from 'ava';
import { assertRanked, bare, installed, rank } from './packed.js';
import { newProject, run } from './project.js';

function build(folder, env) {
  return run(folder, join(folder, 'node_modules/.bin/care-rank'), ['build'], env);
}

test('an install from git compiles the addon, and runs natively', async (t) => {
  const folder = newProject('from-git');
  await run(folder, 'npm', ['install', `git+${pathToFileURL(t.context.repository)}`]);
  assertRanked(t, await rank(folder), 'native');
});

test('care-rank build compiles nothing where a binary loads', async (t) => {
  const { project } = t.context;
  t.regex((await build(project, bare)).stderr, /already loads/);
  t.false(existsSync(installed(project, 'build')));
});

test('where no binary fits, JavaScript runs with one warning until care-rank build', async (t) => {
  const folder = newProject('no-binary');
  // As on a platform that has no prebuild, which node-gyp-build lets the environment name.
  const musl = { LIBC: 'musl' };
  await run(folder, 'npm', ['install', t.context.tarball], { ...bare, ...musl });
  const result = await rank(folder, { ...bare, ...musl });
  assertRanked(t, result, 'js');
  t.is(result.stderr.match(/JS_FALLBACK/g).length, 1);
  t.regex(result.stderr, /npx care-rank build/);
  t.is(result.warnings.filter(({ code }) => code === 'JS_FALLBACK').length, 1);

  const failure = await t.throwsAsync(build(folder, { ...musl, CXX: 'false' }), { code: 1 });
  t.regex(failure.stderr, /needs a C\+\+17 compiler.*\[BUILD_FAILED\]\n$/);
  t.false(existsSync(installed(folder, 'build')));

  await run(folder, 'npx', ['--no', 'care-rank', 'build'], musl);
  assertRanked(t, await rank(folder, musl), 'native');
});
