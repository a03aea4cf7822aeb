import test from 'ava';
import { NameTable, NOT_FOUND } from '../../lib/data/names/name-table.js';
import { Random } from '../../lib/simulate/random.js';

test('finds what a Map would, one name or many at a time', (t) => {
  // So many names that some share a 32-bit hash.
  const names = Array.from({ length: 300_000 }, (_, k) =>
    Math.sin(k)
      .toString(36)
      .repeat(1 + (k % 2))
      .slice(0, 11 + (k % 7)),
  );
  const odd = ['😀', '固', 'ß', '\ud83d', '\ud83e', '\ufffd', 'é', 'i', 'i\x01', '\0', '\0\0'];
  const all = [...new Set(['x'.repeat(70_000), ...odd, ...names])];
  const added = new Map(all.filter((_, k) => k % 4 < 3).map((name, index) => [name, index]));
  const table = new NameTable();
  for (const [name, index] of added) table.addName(name, index);

  const expected = all.map((name) => added.get(name) ?? NOT_FOUND);
  // Node's own UTF-8, which has nothing for half a surrogate pair.
  const whole = all.filter((name) => name.isWellFormed());
  const bounds = new Int32Array(whole.length + 1);
  whole.forEach((name, k) => (bounds[k + 1] = bounds[k] + Buffer.byteLength(name)));
  const found = new Int32Array(whole.length);
  table.findAll({ bytes: Buffer.from(whole.join('')), bounds, first: 0, stride: 1 }, found);
  t.true(found.every((index, k) => index === (added.get(whole[k]) ?? NOT_FOUND)));
  t.true(all.every((name, k) => table.findName(name) === expected[k]));
});

test('finds what a Map would, from the bytes of cells', (t) => {
  const random = new Random(1);
  const below = (bound) => Math.floor(random.uniform() * bound);
  const table = new NameTable();
  const map = new Map();
  const found = new Int32Array(1);
  for (let k = 0; k < 10_000; k++) {
    // Keys of every length that differ in a byte or two, some at the very end of their buffer.
    const key = Buffer.alloc(below(20));
    for (let changes = 0; changes < 2; changes++) key[below(key.length)] = [0, 1, 255][below(3)];
    const bytes = Buffer.concat([Buffer.of(7), key, Buffer.alloc(below(5), 9)]);
    const column = { bytes, bounds: Int32Array.of(1, 1 + key.length), first: 0, stride: 1 };
    table.findAll(column, found);
    if (found[0] !== (map.get(key.toString('hex')) ?? -1)) t.fail(key.toString('hex'));
    table.add(column, 0, k);
    if (found[0] < 0) map.set(key.toString('hex'), k);
  }
  t.is(table.size, map.size);
});
