// Installs the dependencies of a fresh clone, so that `npm start` and `npm test` need no first step.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, run } from './tools.js';

const { dependencies, devDependencies } = JSON.parse(
  readFileSync(join(root, 'package.json'), 'utf8'),
);
const names = Object.keys({ ...dependencies, ...devDependencies });
if (!names.every((name) => existsSync(join(root, 'node_modules', name)))) {
  // The flags override what the outer command was given, such as `npm pack --dry-run`.
  run('npm', ['ci', '--include=dev', '--ignore-scripts', '--no-dry-run'], {
    stdio: ['ignore', 2, 2],
  });
}
