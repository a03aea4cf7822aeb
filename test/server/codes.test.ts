import { readdirSync, readFileSync } from 'node:fs';
import test from 'ava';
import { LIMITS } from '../../lib/support/limits.js';

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');
const page = read('docs/production.md');
const source = ['lib', 'native/core', 'native/binding']
  .flatMap((folder) =>
    readdirSync(new URL(`../../${folder}`, import.meta.url), { recursive: true })
      .filter((name) => /\.(ts|cpp|h)$/.test(name))
      .map((name) => read(`${folder}/${name}`)),
  )
  .join('\n');

const found = (text, pattern) =>
  [...new Set([...text.matchAll(pattern)].map(([, name]) => name))].sort();

/** Strings that look like our codes, but are the system's or a file format's. */
const FOREIGN =
  /^(E[A-Z]+|ERR_\w+|SIG[A-Z]+|CARERANK|CARE_RANK_\w+|\w+_PAGE|BYTE_ARRAY|COMMIT|ROLLBACK|DELETE|OPTIONAL|PLAIN|TIMESTAMP|UNCOMPRESSED)$/;

test('the production page lists exactly the codes that the source has', (t) => {
  const listed = found(page.slice(page.indexOf('## Errors')), /`([A-Z][A-Z_]{4,})`/g);
  const used = found(source, /['"]([A-Z][A-Z_]{4,})['"]/g).filter((code) => !FOREIGN.test(code));
  t.true(used.length > 40);
  const without = (codes, others) => codes.filter((code) => !others.includes(code));
  t.deepEqual(
    { unlisted: without(used, listed), unused: without(listed, used) },
    { unlisted: [], unused: [] },
  );
});

test('the production page lists exactly the environment variables that are read', (t) => {
  t.deepEqual(
    found(page, /\| `(CARE_RANK_\w+)`/g),
    found(source, /(?:env\.|getenv\(")(CARE_RANK_\w+)/g),
  );
});

test('the production page states every limit', (t) => {
  const section = page.slice(page.indexOf('## Limits'), page.indexOf('## Environment'));
  const stated = section
    .match(/(?<=[ ±])\d[\d,]*(e\+\d+)?(?=[ ,;])/g)
    .map((text) => Number(text.replaceAll(',', '')));
  const ascending = (values) => values.filter((value) => value > 0).sort((a, b) => a - b);
  t.deepEqual(ascending(stated), ascending(Object.values(LIMITS)));
});
