import test from 'ava';
import { NAMES_AT_ONCE, NameTable, NOT_FOUND } from '../../lib/data/names/name-table.js';
import { Random } from '../../lib/simulate/random.js';

test('finds what a Map would, one name or many at a time', (t) => {
  // So many names that some share a 32-bit hash.
  const names = Array.from({ length: 600_000 }, (_, k) =>
    Math.sin(k)
      .toString(36)
      .repeat(1 + (k % 2))
      .slice(0, 11 + (k % 7)),
  );
  const odd = ['😀', '\ud83d', '\ud83e', '\ufffd', 'é', 'i', 'i\x01', '\0', '\0\0'];
  const all = [...new Set(['x'.repeat(70_000), ...odd, ...names])];
  const added = new Map(all.filter((_, k) => k % 4 < 3).map((name, index) => [name, index]));
  const table = new NameTable();
  for (const [name, index] of added) table.addName(name, index);

  const asked = [...all, '', 7, null];
  const expected = asked.map((name) => added.get(name) ?? NOT_FOUND);
  const found = new Int32Array(asked.length);
  for (let k = 0; k < asked.length; k += NAMES_AT_ONCE) {
    table.findNames(asked.slice(k, k + NAMES_AT_ONCE), found.subarray(k));
  }
  t.true(found.every((index, k) => index === expected[k]));
  t.true(all.every((name, k) => table.findName(name) === expected[k]));
});

test('finds what a Map would, from the bytes of cells', (t) => {
  const random = new Random(1);
  const below = (bound) => Math.floor(random.uniform() * bound);
  const table = new NameTable();
  const map = new Map();
  const found = new Int32Array(1);
  for (let k = 0; k < 30_000; k++) {
    // Keys of every length that differ in a byte or two, some at the very end of their buffer.
    const key = Buffer.alloc(below(20));
    for (let changes = 0; changes < 2; changes++) key[below(key.length)] = [0, 1, 255][below(3)];
    const bytes = Buffer.concat([Buffer.of(7), key, Buffer.alloc(below(5), 9)]);
    const column = { bytes, bounds: Int32Array.of(1, 1 + key.length), first: 0, stride: 1 };
    table.findAll(column, 0, 1, found);
    if (found[0] !== (map.get(key.toString('hex')) ?? -1)) t.fail(key.toString('hex'));
    table.add(column, 0, k);
    if (found[0] < 0) map.set(key.toString('hex'), k);
  }
  t.is(table.size, map.size);
});
