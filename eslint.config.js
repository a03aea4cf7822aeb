import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import noRings from './scripts/no-rings.js';

/** Imports flow one way: a folder of lib/ may import its own layer and those before it. */
const LAYERS = [
  ['support'],
  ['engine'],
  ['data'],
  ['io'],
  ['fitted'],
  ['effects'],
  ['store'],
  ['inference'],
  ['model', 'board'],
  ['simulate', 'backtest'],
  ['live'],
  ['report'],
  ['serve'],
  ['cli'],
];

/** `up` matches the steps from a file up to lib/. */
function layerRule(index, files, up) {
  const later = LAYERS.slice(index + 1).flat();
  const patterns = later.map((folder) => ({
    regex: `^${up}${folder}/`,
    message: `lib/${folder} is a later layer.`,
  }));
  if (later.includes('report')) {
    patterns.push({ regex: '^\\.\\./index\\.js$', message: 'Import the module itself.' });
  }
  return { files, rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] } };
}

const layerRules = LAYERS.slice(0, -1).map((folders, index) => {
  const files = folders.map((folder) => `lib/${folder}/**/*.ts`);
  return layerRule(index, files, '(\\.\\./)+');
});

// The JavaScript engine has a model/ of its own, which is fewer steps up than lib/model.
const ENGINE = LAYERS.findIndex((folders) => folders.includes('engine'));
layerRules.push(layerRule(ENGINE, ['lib/engine/js/*/*.ts'], '(\\.\\./){3}'));

/** The command and the report are users of the library, like any other. */
function userRule(files, allowed, ignores = []) {
  const hidden = LAYERS.flat().filter(
    (folder) => !['support', 'report', ...allowed].includes(folder),
  );
  const patterns = [
    {
      regex: `^(\\.\\./)+(${hidden.join('|')})/`,
      message: 'Reach the library through lib/index.ts.',
    },
  ];
  return {
    files,
    ignores,
    rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
  };
}

/** These open the command's tables of pairs and of new items, for which the library has no call. */
const TABLE_READERS = ['lib/cli/{pairs-file,items-file}.ts'];

export default defineConfig(
  globalIgnores(['dist/', 'build/', 'build-*/', 'coverage/', 'native/']),
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      '@typescript-eslint/no-explicit-any': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
    },
  },
  {
    files: ['lib/**/*.ts'],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { local: { rules: { 'no-rings': noRings } } },
    rules: {
      'local/no-rings': 'error',
      '@typescript-eslint/await-thenable': 'error',
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
      '@typescript-eslint/no-unsafe-argument': 'error',
      '@typescript-eslint/no-unsafe-call': 'error',
      '@typescript-eslint/no-unsafe-member-access': 'error',
      '@typescript-eslint/no-unsafe-return': 'error',
    },
  },
  {
    // `Route` gives the types of these tables' functions, which the rule does not see.
    files: ['lib/serve/{api,first-routes,judging}.ts'],
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'off' },
  },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  layerRules,
  userRule(['lib/report/**/*.ts'], []),
  userRule(['lib/cli/**/*.ts'], ['serve'], TABLE_READERS),
  // The JavaScript engine has the layers of the core, which test/engine/layers.test.ts checks.
  ['simd', 'records', 'linalg', 'model', 'optimise', 'infer'].map((folder, index, layers) => {
    const patterns = layers.slice(index + 1).map((later) => ({
      regex: `^\\.\\./${later}/`,
      message: `lib/engine/js/${later} is a later layer.`,
    }));
    return {
      files: [`lib/engine/js/${folder}/*.ts`],
      rules: { 'no-restricted-imports': ['error', { patterns }] },
    };
  }),
  {
    // The rule above does not see import().
    files: ['lib/data/**/*.ts'],
    rules: {
      'no-restricted-syntax': [
        'error',
        { selector: 'ImportExpression[source.value=/^\\.\\./]', message: 'Import it statically.' },
      ],
    },
  },
);
