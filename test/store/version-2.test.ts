// Never regenerate version-2.json: it stands for the models that users have saved.
import { readFileSync } from 'node:fs';
import { fit, Model } from '../../lib/index.js';
import { assertClose } from '../helpers/assertions.js';
import { testBoth } from '../helpers/backends.js';
import { IDS } from './sample.js';
import { figuresOf, fitRecipe, RECIPES } from './version-2.js';

const saved = JSON.parse(readFileSync(new URL('version-2.json', import.meta.url), 'utf8'));

for (const [name, recipe] of Object.entries(RECIPES)) {
  testBoth(
    `a ${name} version 2 file gives the answers that it gave, and holds its data`,
    async (t, run) => {
      const bytes = Buffer.from(saved[name].base64, 'base64');
      t.is(bytes.readUInt32LE(8), 2);
      const old = Model.fromBytes(bytes);
      t.deepEqual(old.ids, IDS);
      t.like(old, recipe.options.pooled ? { spread: 0.7 } : recipe.options);
      assertClose(t, await figuresOf(old, run), saved[name].figures, 1e-9);

      const refitted = await fit(old.dataset, { ...recipe.options, ...run });
      const fresh = await fitRecipe(recipe, run);
      assertClose(t, await figuresOf(refitted, run), await figuresOf(fresh, run), 1e-9);
    },
  );
}
