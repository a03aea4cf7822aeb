import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import test from 'ava';
import { Linter } from 'eslint';
import typescript from 'typescript-eslint';
import noRings from '../../scripts/no-rings.js';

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
