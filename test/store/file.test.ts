import { spawnSync } from 'node:child_process';
import {
  chmodSync,
  lstatSync,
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
