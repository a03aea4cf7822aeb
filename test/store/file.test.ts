import { spawnSync } from 'node:child_process';
import {
  chmodSync,
  chownSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { Model } from '../../lib/index.js';
import { decodeModel, loadModel, saveModel } from '../../lib/store/index.js';
import { newFolder, sampleModel } from './sample.js';

const model = await sampleModel();
const saved = decodeModel(model.toBytes());
const posixTest = process.platform === 'win32' ? test.skip : test;
const rootTest = process.getuid?.() === 0 ? test : test.skip;

/** A control that calls `act` at its `pause`-th pause. */
function interrupting(pause, act) {
  const controller = new AbortController();
  const { signal } = controller;
  async function pace() {
    if (--pause === 0) act(controller);
    signal.throwIfAborted();
  }
  return { signal, threads: 1, progress() {}, pace };
}

posixTest('a kill in the middle of a save leaves the old file whole', async (t) => {
  const folder = newFolder(t);
  const path = join(folder, 'model');
  await model.save(path);
  const program = `
    import { loadModel, saveModel } from '${new URL('../../lib/store/index.ts', import.meta.url)}';
    const control = { signal: new AbortController().signal, progress() {}, async pace() {} };
    const saved = await loadModel(process.argv[1], control);
    saved.fit.lambda++;
    let pauses = 0;
    control.pace = async () => ++pauses === 20 && process.kill(process.pid, 'SIGKILL');
    await saveModel(saved, process.argv[1], control);`;
  const args = ['--import=tsx', '--input-type=module', '-e', program, path];
  t.is(spawnSync(process.execPath, args).signal, 'SIGKILL');
  const partial = statSync(
    join(
      folder,
      readdirSync(folder).find((name) => name !== 'model'),
    ),
  );
  t.true(partial.size > 0 && partial.size < statSync(path).size);
  t.deepEqual((await Model.load(path)).toBytes(), model.toBytes());
});

test('an abort at any pause of a save leaves the old file and nothing else', async (t) => {
  const folder = newFolder(t);
  const path = join(folder, 'model');
  writeFileSync(path, 'old');
  let pause = 1;
  const abort = (controller) => controller.abort('stopped');
  while (
    await saveModel(saved, path, interrupting(pause, abort)).catch((reason) => reason === 'stopped')
  ) {
    t.deepEqual([readdirSync(folder), readFileSync(path, 'utf8')], [['model'], 'old']);
    pause++;
  }
  t.true(pause > 20);
  t.deepEqual((await Model.load(path)).toBytes(), model.toBytes());
});

test('a load can be aborted, and notices a file that shrinks under it', async (t) => {
  const path = join(newFolder(t), 'model');
  await model.save(path);
  const reason = new Error('stopped');
  await t.throwsAsync(
    loadModel(
      path,
      interrupting(5, (controller) => controller.abort(reason)),
    ),
    { is: reason },
  );
  const error = await t.throwsAsync(
    loadModel(
      path,
      interrupting(5, () => truncateSync(path, 100)),
    ),
    { code: 'MODEL_TRUNCATED' },
  );
  t.true(error.message.startsWith(path));
});

posixTest('saves at once to one path leave one whole file', async (t) => {
  const folder = newFolder(t);
  const models = await Promise.all([1, 2, 3, 4].map((lambda) => sampleModel({ lambda })));
  await Promise.all(models.map((each) => each.save(join(folder, 'model'))));
  const loaded = await Model.load(join(folder, 'model'));
  t.deepEqual(loaded.toBytes(), models[loaded.lambda - 1].toBytes());
  t.deepEqual(readdirSync(folder), ['model']);
});

test('a model disposed during its save is still saved', async (t) => {
  const path = join(newFolder(t), 'model');
  const copy = Model.fromBytes(model.toBytes());
  const saving = copy.save(path);
  copy.dispose();
  await saving;
  t.deepEqual((await Model.load(path)).toBytes(), model.toBytes());
});

posixTest('a save follows a link and keeps the permissions', async (t) => {
  const folder = newFolder(t);
  const [target, link] = [join(folder, 'target'), join(folder, 'link')];
  writeFileSync(target, 'old');
  chmodSync(target, 0o600);
  symlinkSync(target, link);
  await model.save(link);
  t.true(lstatSync(link).isSymbolicLink());
  t.is(statSync(target).mode & 0o777, 0o600);
  t.is((await Model.load(target)).lambda, model.lambda);
});

posixTest('a save follows links to a file that does not exist yet', async (t) => {
  const folder = newFolder(t);
  const at = (name) => join(folder, name);
  mkdirSync(at('disk/releases'), { recursive: true });
  symlinkSync('disk/releases', at('releases'));
  // The system reads this as disk/next, though the text seems to say next.
  symlinkSync('releases/../next', at('current'));
  symlinkSync(at('disk/model'), at('disk/next'));
  await model.save(at('current'));
  for (const link of ['current', 'disk/next']) t.true(lstatSync(at(link)).isSymbolicLink());
  t.deepEqual(readdirSync(at('disk')), ['model', 'next', 'releases']);
  t.deepEqual((await Model.load(at('current'))).toBytes(), model.toBytes());
});

posixTest('a link that leads nowhere is refused, and stays', async (t) => {
  const folder = newFolder(t);
  const links = { loop: /too many symbolic links/, 'absent/model': /no such file/ };
  for (const [target, message] of Object.entries(links)) {
    const link = join(folder, target === 'loop' ? target : 'link');
    symlinkSync(target, link);
    await t.throwsAsync(model.save(link), { code: 'FILE_UNWRITABLE', message });
    t.true(lstatSync(link).isSymbolicLink());
  }
  await t.throwsAsync(model.save(join(folder, 'new/')), { code: 'FILE_UNWRITABLE' });
  t.deepEqual(readdirSync(folder), ['link', 'loop']);
});

function fileOfAnother(folder, mode) {
  const path = join(folder, 'model');
  writeFileSync(path, 'old');
  chownSync(path, 1234, 5678);
  chmodSync(path, mode);
  return path;
}

rootTest("root's save over another's file keeps its owner, group and mode", async (t) => {
  const path = fileOfAnother(newFolder(t), 0o640);
  await model.save(path);
  t.like(statSync(path), { uid: 1234, gid: 5678, mode: 0o100640, size: model.toBytes().length });
});

rootTest("a colleague's save over a shared file keeps its group and mode", async (t) => {
  const folder = newFolder(t);
  chmodSync(folder, 0o777);
  const path = fileOfAnother(folder, 0o660);
  const program = `
    import { sampleModel } from '${new URL('sample.ts', import.meta.url)}';
    const model = await sampleModel();
    process.setgroups([5678]);
    process.setgid(4321);
    process.setuid(4321);
    await model.save(process.argv[1]);`;
  const args = ['--import=tsx', '--input-type=module', '-e', program, path];
  t.like(spawnSync(process.execPath, args, { encoding: 'utf8' }), { status: 0, stderr: '' });
  t.like(statSync(path), { uid: 4321, gid: 5678, mode: 0o100660 });
});

test('a bad path gets a coded error that names it', async (t) => {
  const folder = newFolder(t);
  const absent = join(folder, 'absent', 'model');
  const message = /absent.model: no such file/;
  await t.throwsAsync(model.save(absent), { code: 'FILE_UNWRITABLE', message });
  await t.throwsAsync(Model.load(absent), { code: 'FILE_NOT_FOUND', message });
  await t.throwsAsync(model.save(folder), { code: 'FILE_UNWRITABLE', message: /not a regular/ });
  await t.throwsAsync(Model.load(folder), { code: 'FILE_UNREADABLE', message: /not a regular/ });
  for (const path of [undefined, '', 3, 'a\0b', new URL('data:,model')]) {
    await t.throwsAsync(model.save(path), { code: 'INVALID_OPTION' });
    await t.throwsAsync(Model.load(path), { code: 'INVALID_OPTION' });
  }
});
