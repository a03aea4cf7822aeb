import { compileTests } from './scripts/compile-tests.js';

// The browser and install suites are slow and need more than Node, so they have their own scripts.
const SUITES = {
  'test:browser': 'test/browser/*.browser.ts',
  'test:install': 'test/install/*.install.ts',
};
const suite = SUITES[process.env.npm_lifecycle_event] ?? 'test/**/*.test.ts';
const COMPILED = 'build-test/';

await compileTests(suite, COMPILED);

export default {
  files: [suite],
  typescript: { compile: false, rewritePaths: { 'test/': COMPILED } },
  workerThreads: false,
  timeout: '10m',
};
