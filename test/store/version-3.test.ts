// Never regenerate version-3.json: it stands for the models that users have saved.
import { readFileSync } from 'node:fs';
import { Model, rank } from '../../lib/index.js';
import { assertClose } from '../helpers/assertions.js';
import { testBoth } from '../helpers/backends.js';
import { figuresOf, modelOf, RECIPES } from './version-3.js';

const saved = JSON.parse(readFileSync(new URL('version-3.json', import.meta.url), 'utf8'));

for (const [name, recipe] of Object.entries(RECIPES)) {
  testBoth(
    `a version 3 file with ${name} gives the answers that it gave, and holds its data`,
    async (t, run) => {
      const bytes = Buffer.from(saved[name].base64, 'base64');
      t.is(bytes.readUInt32LE(8), 3);
      const old = Model.fromBytes(bytes);
      t.true(bytes.equals(old.toBytes()));
      assertClose(t, await figuresOf(old, run), saved[name].figures, 1e-7);

      const { model: refitted } = await rank(old.dataset, { ...recipe[1], ...run });
      assertClose(t, refitted.scores, (await modelOf(recipe, run)).scores, 1e-9);
    },
  );
}
