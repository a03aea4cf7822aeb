/* The import rules of the C++. ESLint holds lib/engine/js to the same order. */
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import test from 'ava';

const LAYERS = ['runtime', 'api', 'simd', 'records', 'linalg', 'model', 'optimise', 'infer'];
const NATIVE = new URL('../../native/', import.meta.url);

/** The folders whose headers a file in this one may include. */
function visibleFrom(folder) {
  if (folder === 'binding') return ['binding', 'core/api', 'core/runtime'];
  const folders = LAYERS.map((layer) => `core/${layer}`);
  return folders.slice(0, folders.indexOf(folder) + 1);
}

function faultsOf(file, source) {
  const folder = posix.dirname(file);
  const visible = visibleFrom(folder);
  if (visible.length === 0) return [`${file} is in no layer`];
  const isAllowed = ([, opening, header]) => {
    if (opening === '"' || /^(core|binding)\//.test(header)) {
      return visible.includes(posix.dirname(header));
    }
    return folder === 'binding' || !/^(napi|node|js_native|uv|v8)/.test(header);
  };
  return [...source.matchAll(/^\s*#\s*include\s*(["<])([^">]+)/gm)]
    .filter((include) => !isAllowed(include))
    .map(([, , header]) => `${file} includes ${header}`);
}

for (const part of ['core', 'binding']) {
  test(`native/${part} includes only what its layers allow`, (t) => {
    const files = readdirSync(new URL(part, NATIVE), { recursive: true })
      .filter((name) => /\.(h|cpp)$/.test(name))
      .map((name) => `${part}/${name.replaceAll('\\', '/')}`);
    t.true(files.length > 0);
    const read = (file) => readFileSync(new URL(file, NATIVE), 'utf8');
    t.deepEqual(
      files.flatMap((file) => faultsOf(file, read(file))),
      [],
    );
  });
}

test('each kind of forbidden include is noticed', (t) => {
  for (const [file, header] of [
    ['core/records/a.cpp', '"core/linalg/b.h"'],
    ['core/records/a.cpp', '<core/linalg/b.h>'],
    ['core/records/a.cpp', '"../linalg/b.h"'],
    ['core/infer/a.cpp', '"binding/b.h"'],
    ['core/infer/a.cpp', '<napi.h>'],
    ['core/elsewhere/a.cpp', '<vector>'],
    ['binding/a.cpp', '"core/records/b.h"'],
  ]) {
    t.is(faultsOf(file, `#include ${header}`).length, 1, `${file} ${header}`);
  }
});
