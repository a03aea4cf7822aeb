// dist/index.cjs: the library for loaders that cannot `require` an ES module, such as Jest's.
// No Node that `engines` allows loads it, so there `import` and `require` give the same classes.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { build } from 'esbuild';
import { root } from './tools.js';

const dist = join(root, 'dist');

function manifestOf(folder) {
  return JSON.parse(readFileSync(join(root, folder, 'package.json'), 'utf8'));
}

/** Dependencies that are ES modules go into the bundle. The rest are required as they are. */
function commonJsDependencies() {
  const names = Object.keys(manifestOf('.').dependencies);
  return names.filter((name) => manifestOf(`node_modules/${name}`).type !== 'module');
}

/** Each module keeps the URL of its own file, from which it finds the addon or a worker. */
const ownUrls = {
  name: 'own-urls',
  setup(bundler) {
    bundler.onLoad({ filter: /\.js$/ }, ({ path }) => {
      if (!path.startsWith(dist)) return undefined;
      const place = `require('node:path').join(__dirname, ${JSON.stringify(relative(dist, path))})`;
      const url = `require('node:url').pathToFileURL(${place}).href`;
      const contents = readFileSync(path, 'utf8').replaceAll('import.meta.url', url);
      return { contents, resolveDir: dirname(path) };
    });
  },
};

function licenceOf(folder) {
  const { name, version, license, author } = manifestOf(folder);
  if (!license) throw new Error(`${name} states no licence, so its code cannot be shipped.`);
  const file = readdirSync(join(root, folder)).find((entry) => /^licen[cs]e/i.test(entry));
  const text = file
    ? readFileSync(join(root, folder, file), 'utf8')
    : `By ${author?.name ?? author ?? 'its authors'}. The package names this licence, and has no text of it.\n`;
  return `${name} ${version} (${license})\n\n${text}`;
}

export async function writeCommonJs() {
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: ['dist/index.js'],
    outfile: 'dist/index.cjs',
    bundle: true,
    format: 'cjs',
    platform: 'node',
    target: 'node20.19',
    external: commonJsDependencies(),
    // Jest refuses `import()` too.
    supported: { 'dynamic-import': false },
    preserveSymlinks: true,
    plugins: [ownUrls],
    metafile: true,
  });
  const folders = Object.keys(metafile.inputs).flatMap(
    (path) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [],
  );
  const licences = [...new Set(folders)].sort().map(licenceOf);
  writeFileSync(join(dist, 'index.cjs.LICENSES.txt'), licences.join('\n\n'));
}
