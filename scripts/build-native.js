import { buildAddon } from './tools.js';

try {
  buildAddon();
} catch (error) {
  console.error(`${error.message}. Building needs a C++17 compiler, make and Python 3.`);
  process.exitCode = 1;
}
