// Packs the working tree, and installs it and the tools that try it, for every test's `t.context`.
import { join } from 'node:path';
import test from 'ava';
import { assertClose } from '../helpers/assertions.js';
import {
  bareMachine,
  checkout,
  newFolder,
  newProject,
  removeScratch,
  run,
  snapshot,
} from './project.js';

/** Too large to be development dependencies, which every clone and install from git would fetch. */
const TOOLS = {
  '@deno/linux-x64-glibc': '2.9.6',
  '@pnpm/exe.linux-x64': '12.29.0',
  '@yarnpkg/cli-dist': '4.18.1',
  jest: '30.5.2',
};

export const bare = bareMachine();
const tools = newFolder('tools', { 'package.json': JSON.stringify({ dependencies: TOOLS }) });

export const tool = (path) => join(tools, 'node_modules', path);
export const devTool = (name) => join(checkout, 'node_modules/.bin', name);
export const installed = (project, path) => join(project, 'node_modules/care-rank', path);

export async function rank(folder, env = {}, node = ['node']) {
  const { stdout, stderr } = await run(folder, node[0], [...node.slice(1), 'rank.mjs'], env);
  return { ...JSON.parse(stdout), stderr };
}

export function assertRanked(t, result, backend) {
  const { reference } = t.context;
  t.is(result.summary.backend, backend);
  t.true(result.summary.converged);
  const column = (rows, name) => rows.leaderboard.map((row) => row[name]);
  t.deepEqual(column(result, 'id'), column(reference, 'id'));
  assertClose(t, column(result, 'score'), column(reference, 'score'), 1e-4);
  assertClose(t, column(result, 'rankUpper'), column(reference, 'rankUpper'), 1e-3, 1000);
}

test.before(async (t) => {
  const repository = await snapshot();
  const [{ stdout }] = await Promise.all([
    run(repository, 'npm', ['pack', '--silent']),
    run(tools, 'npm', ['install', '--ignore-scripts']),
  ]);
  const tarball = join(repository, stdout.trim());
  const project = newProject('from-tarball');
  await run(project, 'npm', ['install', tarball], bare);
  const reference = await rank(project, { CARE_RANK_BACKEND: 'js' });
  t.context = { repository, tarball, project, reference };
});

test.after.always(removeScratch);
