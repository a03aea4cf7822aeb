/* The build command in a copy of the package, with a stand-in for node-gyp. */
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { projectPath, spawnCommand, temporaryFile, temporaryFolder } from './harness.js';

const BINARY = 'build/Release/care_rank.node';

function copyOfPackage(t) {
  const root = temporaryFolder(t);
  for (const name of ['dist', 'package.json', 'binding.gyp'])
    cpSync(projectPath(name), join(root, name), { recursive: true });
  mkdirSync(join(root, 'native'));
  symlinkSync(projectPath('node_modules'), join(root, 'node_modules'), 'junction');
  cpSync(projectPath(BINARY), join(root, `prebuilds/${process.platform}-${process.arch}/a.node`));
  return root;
}

/** Runs `build --force`, whose compiler makes a copy of the file `made`. */
function build(t, root, made) {
  const gyp = temporaryFile(t, 'gyp.js', [
    `require('node:fs').cpSync(${JSON.stringify(made)}, '${BINARY}');`,
  ]);
  const env = { ...process.env, npm_config_node_gyp: gyp };
  return spawnCommand(['build', '--force'], { main: join(root, 'dist/cli/main.js'), env }).finished;
}

test('a binary that does not load neither hides nor replaces one that does', async (t) => {
  const root = copyOfPackage(t);
  const broken = join(temporaryFolder(t), 'broken.node');
  writeFileSync(broken, 'not a binary');
  const before = readdirSync(root);

  const failed = await build(t, root, broken);
  t.is(failed.status, 1);
  t.regex(failed.stderr, /does not load.*\[BUILD_FAILED\]/);
  t.deepEqual(readdirSync(root), before);

  t.is((await build(t, root, projectPath(BINARY))).status, 0);
  t.is((await build(t, root, broken)).status, 1);
  t.true(readFileSync(join(root, BINARY)).equals(readFileSync(projectPath(BINARY))));
});
