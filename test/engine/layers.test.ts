/* The import rules: layers in the C++, which ESLint holds lib/engine/js to as well, and no rings. */
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, posix } from 'node:path';
import test from 'ava';
import { Linter } from 'eslint';
import typescript from 'typescript-eslint';
import noRings from '../../scripts/no-rings.js';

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

const CONFIG = {
  files: ['*.ts'],
  languageOptions: { parser: typescript.parser },
  plugins: { local: { rules: { 'no-rings': noRings } } },
  rules: { 'local/no-rings': 'error' },
};

test('the lint rule finds a ring through any kind of import, and passes a diamond', (t) => {
  const cwd = mkdtempSync(join(tmpdir(), 'rings-'));
  t.teardown(() => rmSync(cwd, { recursive: true }));
  writeFileSync(join(cwd, 'b.ts'), "import type { C } from './c.js';");
  const faultsWith = (c) => {
    writeFileSync(join(cwd, 'c.ts'), c);
    const a = "import type { B } from './b.js';\nimport type { C } from './c.js';";
    return new Linter({ cwd }).verify(a, CONFIG, join(cwd, 'a.ts')).map(({ message }) => message);
  };
  t.deepEqual(faultsWith("import 'node:fs'; // import './a.js';"), []);
  for (const c of [
    "import { a } from './a.js';",
    "import type { A } from './a.js';",
    "export type * from './a.js';",
    "type A = import('./a.js').A;",
    "await import('./a.js');",
  ]) {
    t.regex(faultsWith(c)[0], /b\.ts → c\.ts → a\.ts/, c);
  }
});
