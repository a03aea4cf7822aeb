// How released.json, the saved model and the journals were made: by this script, in a build of
// commit 56ce5d5. Run at any later commit, it would record whatever had broken since.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Dataset, fit } from '../../../lib/index.js';
import { ITEMS, writeFile } from '../league.js';
import { plain } from '../match.js';
import { GIVEN, savedSeasons } from './library-uses.js';
import { MATCHES, MIXED_RACES } from './seasons.js';
import { serving } from './server-uses.js';
import { USES } from './uses.js';

function write(name, text) {
  writeFileSync(new URL(name, import.meta.url), text, { flag: 'wx' });
}

async function inFolder(use) {
  const folder = mkdtempSync(join(tmpdir(), 'care-rank-release-'));
  const answer = await use(folder);
  rmSync(folder, { recursive: true });
  return answer;
}

/** Has the server write a journal of these requests. */
function recordJournal(name, words, requests) {
  return inFolder(async (folder) => {
    writeFile(folder, 'model.care', savedSeasons());
    await serving(folder, { words, env: { JOURNAL: name } }, async (ask) => {
      for (const [path, body] of requests) {
        const reply = await ask(path, body);
        if (reply.status >= 300) throw new Error(reply.body.message);
      }
    });
    write(name, readFileSync(join(folder, name)));
  });
}

const comparisons = [...MATCHES, ...MIXED_RACES].filter((_, k) => k % 11 === 0);
const data = await Dataset.fromRows({
  comparisons,
  time: 'date',
  items: ITEMS,
  covariates: ['size'],
});
const bytes = Buffer.from((await fit(data, GIVEN)).toBytes());
write('seasons.base64', bytes.toString('base64').replace(/.{1,100}/g, '$&\n'));

await recordJournal(
  'seasons.votes.jsonl',
  ['model.care'],
  [
    [
      '/comparisons',
      { comparisons: [{ a: 'teamA', b: 'teamB', outcome: 0.5, time: '2024-01-02' }] },
    ],
    [
      '/comparisons',
      { comparisons: [{ ranking: ['teamC', ['teamA', 'teamB']], time: '2024-01-03' }] },
    ],
    [
      '/comparisons',
      {
        items: [{ id: 'new', size: 9 }],
        comparisons: ITEMS.map(({ id }) => ({
          winner: 'new',
          loser: id,
          count: 9,
          time: '2024-02-01',
        })),
      },
    ],
  ],
);
await recordJournal(
  'fruit.votes.jsonl',
  [],
  [
    ['/votes', { a: 'Apple', b: 'Plum', outcome: 0 }],
    ['/votes', { a: 'Mango', b: 'Peach', outcome: 0.5 }],
    ['/comparisons', { comparisons: [{ winner: 'Plum', loser: 'Mango', count: 30 }] }],
    ['/comparisons', { comparisons: [{ ranking: ['Plum', 'Kiwi', 'Apple'], count: 20 }] }],
  ],
);

const lines = [];
for (const [name, use] of Object.entries(USES)) {
  lines.push(`${JSON.stringify(name)}: ${JSON.stringify(plain(await inFolder(use)))}`);
}
write('released.json', `{\n${lines.join(',\n')}\n}\n`);
