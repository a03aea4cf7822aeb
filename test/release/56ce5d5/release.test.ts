// Programs, command lines and clients written against commit 56ce5d5 must get the answers that it
// gave. A failure here is a broken promise: mend the product, and leave this folder as it is.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import test from 'ava';
import { differences, plain, within } from '../match.js';
import { USES } from './uses.js';

const RELEASED = JSON.parse(readFileSync(new URL('released.json', import.meta.url), 'utf8'));

for (const [name, released] of Object.entries(RELEASED)) {
  test.serial(`as released: ${name}`, async (t) => {
    const folder = mkdtempSync(join(tmpdir(), 'care-rank-release-'));
    t.teardown(() => rmSync(folder, { recursive: true, force: true }));
    t.deepEqual([...differences(plain(await USES[name](folder)), released)], []);
  });
}

test("an answer's own tolerances are those recorded, field by field", (t) => {
  const released = within({ others: 0.001, lower: 0.1 }, [{ score: 1, lower: 1 }]);
  const count = (row) => [...differences(within({ others: 9 }, [row]), released)].length;
  t.is(count({ score: 1.0005, lower: 1.05 }), 0);
  t.is(count({ score: 1.005, lower: 1.2 }), 2);
});
