// How released.json and rare-covariate.base64 were made: by this script, in a build of commit
// 7c3f45a. Run at any later commit, it would record whatever had broken since.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Dataset, fit, simulate } from '../../lib/index.js';
import { COMMAND_USES } from './command-uses.js';
import { LIBRARY_USES } from './library-uses.js';
import { plain } from './match.js';

/** The release's ridge shrinks this model's β visibly, so a fresh fit cannot pass for it. */
async function rareCovariateModel() {
  const { input } = await simulate({ items: 30, covariates: 1, comparisons: 400 });
  const itemCount = 80;
  const rows = Array.from({ length: itemCount }, (_, item) => [
    input.covariates.values[item] ?? item / 10 - 5,
    Number(item < 2),
  ]);
  const covariates = { names: ['size', 'rare'], values: rows.flat() };
  const { a, b, outcome } = input;
  return fit(await Dataset.fromArrays({ itemCount, a, b, outcome, covariates }), { lambda: 3 });
}

function write(name, text) {
  writeFileSync(new URL(name, import.meta.url), text, { flag: 'wx' });
}

const bytes = Buffer.from((await rareCovariateModel()).toBytes());
write('rare-covariate.base64', bytes.toString('base64').replace(/.{1,100}/g, '$&\n'));

const lines = [];
for (const [name, use] of Object.entries({ ...LIBRARY_USES, ...COMMAND_USES })) {
  const folder = mkdtempSync(join(tmpdir(), 'care-rank-release-'));
  lines.push(`${JSON.stringify(name)}: ${JSON.stringify(plain(await use(folder)))}`);
  rmSync(folder, { recursive: true });
}
write('released.json', `{\n${lines.join(',\n')}\n}\n`);
