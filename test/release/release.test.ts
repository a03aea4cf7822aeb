// Programs and command lines written against release 0.1.0 (commit 7c3f45a) must get the answers that
// it gave. A failure here is a broken promise: mend the product, and leave this folder as it is.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import test from 'ava';
import { COMMAND_USES } from './command-uses.js';
import { LIBRARY_USES } from './library-uses.js';
import { differences, exactly, plain, shapeOf } from './match.js';

const RELEASED = JSON.parse(readFileSync(new URL('released.json', import.meta.url), 'utf8'));
const USES = { ...LIBRARY_USES, ...COMMAND_USES };

for (const [name, released] of Object.entries(RELEASED)) {
  test.serial(`as released: ${name}`, async (t) => {
    const folder = mkdtempSync(join(tmpdir(), 'care-rank-release-'));
    t.teardown(() => rmSync(folder, { recursive: true, force: true }));
    t.deepEqual([...differences(plain(await USES[name](folder)), released)], []);
  });
}

test('the comparison allows additions, and nothing else', (t) => {
  const count = (actual, released) => [...differences(actual, released)].length;
  const row = { id: 'a', score: 1, warnings: [{ code: 'A' }] };
  t.is(count({ ...row, added: 1, warnings: [{ code: 'B' }, { code: 'A' }] }, row), 0);
  t.is(count({ id: 'b', score: 1.02, warnings: [] }, row), 3);
  t.is(count([row, row], [row]), 1);
  t.is(count(exactly([1.000001]), exactly([1])), 1);
  t.is(count(shapeOf([{ id: 7, score: 2 }]), shapeOf([row])), 2);
});
