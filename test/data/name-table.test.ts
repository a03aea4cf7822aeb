import test from 'ava';
import { NameTable, NOT_FOUND } from '../../lib/data/names/name-table.js';

test('finds what a Map would, one name or many at a time', (t) => {
  // So many names that some share a 32-bit hash.
  const names = Array.from({ length: 300_000 }, (_, k) => Math.sin(k).toString(36).slice(0, 11));
  const all = [...new Set(['x'.repeat(70_000), '😀', '\0', ...names])];
  const added = new Map(all.filter((_, k) => k % 4 < 3).map((name, index) => [name, index]));
  const table = new NameTable();
  for (const [name, index] of added) table.add(name, index);

  const asked = [...all, '', 7, null];
  const expected = asked.map((name) => added.get(name) ?? NOT_FOUND);
  const found = new Int32Array(asked.length);
  table.findAll(asked, found);
  t.true(found.every((index, k) => index === expected[k]));
  t.true(all.every((name, k) => table.find(name) === expected[k]));
});
