// Makes one plain module of each test file and its helpers, which imports the library from dist/.
// A TypeScript loader would cost each of the hundred processes a second before its first test.
import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { root } from './tools.js';

const locations = {
  name: 'locations',
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\.\/.*\b(lib|dist)\// }, ({ path, resolveDir }) => {
      const built = relative(root, join(resolveDir, path)).replace(/^lib\b/, 'dist');
      return { path: pathToFileURL(join(root, built)).href, external: true };
    });
    // Fixtures lie beside the sources.
    bundler.onLoad({ filter: /\.[jt]s$/ }, ({ path }) => {
      const url = JSON.stringify(pathToFileURL(path));
      const contents = readFileSync(path, 'utf8').replaceAll('import.meta.url', url);
      return { contents, loader: 'ts' };
    });
  },
};

export async function compileTests(pattern, outdir) {
  await build({
    absWorkingDir: root,
    entryPoints: [pattern],
    outbase: 'test',
    outdir,
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    target: `node${process.versions.node}`,
    sourcemap: true,
    sourcesContent: false,
    plugins: [locations],
  });
}
