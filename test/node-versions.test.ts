import { readFileSync } from 'node:fs';
import test from 'ava';
import semver from 'semver';

/** In these, `require` cannot load an ES module, and would get the CommonJS build's own classes. */
const TWO_SETS_OF_CLASSES = '<20.19.0 || >=21.0.0 <22.12.0';

test('engines allows this Node, and none whose require and import would differ', (t) => {
  const { engines } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'));
  t.false(semver.intersects(engines.node, TWO_SETS_OF_CLASSES));
  t.true(semver.satisfies(process.version, engines.node));
});
