// Installs the dependencies of a fresh clone, so that `npm start` and `npm test` need no first step.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, run } from './tools.js';

const { dependencies, devDependencies } = JSON.parse(
  readFileSync(join(root, 'package.json'), 'utf8'),
);
const names = Object.keys({ ...dependencies, ...devDependencies });
if (!names.every((name) => existsSync(join(root, 'node_modules', name)))) {
  run('npm', ['ci', '--include=dev', '--ignore-scripts']);
}
