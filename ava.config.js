// The browser and install suites are slow and need more than Node, so they have their own scripts.
const SUITES = {
  'test:browser': 'test/browser/*.browser.ts',
  'test:install': 'test/install/*.install.ts',
};

export default {
  files: [SUITES[process.env.npm_lifecycle_event] ?? 'test/**/*.test.ts'],
  extensions: { ts: 'module' },
  nodeArguments: ['--import=tsx'],
  workerThreads: false,
  timeout: '10m',
};
