// Formats our C++ in place; with --check, only fails if that would change it.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { root, run } from './tools.js';

const files = ['native/core', 'native/binding', 'native/test', 'bench', 'scripts'].flatMap(
  (folder) =>
    readdirSync(join(root, folder), { recursive: true })
      .filter((name) => /\.(cpp|h|inc)$/.test(name))
      .map((name) => `${folder}/${name}`),
);
const mode = process.argv.includes('--check') ? ['--dry-run', '--Werror'] : ['-i'];
run('clang-format', [...mode, ...files]);
