import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import test from 'ava';
import { cpuQuota } from '../../lib/engine/threads.js';

const quota = test.macro((t, membership, files, cores) => {
  const root = mkdtempSync(join(tmpdir(), 'care-rank-cgroup-'));
  t.teardown(() => rmSync(root, { recursive: true }));
  for (const [name, text] of Object.entries({ ...files, membership })) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    if (text !== undefined) writeFileSync(join(root, name), `${text}\n`);
  }
  t.is(cpuQuota(root, join(root, 'membership')), cores);
});

const version1 = (folder, microseconds) => ({
  [`${folder}/cpu.cfs_quota_us`]: microseconds,
  [`${folder}/cpu.cfs_period_us`]: 100000,
});

test('a container on cgroup 2', quota, '0::/', { 'cpu.max': '150000 100000' }, 1.5);
test('no quota on cgroup 2', quota, '0::/', { 'cpu.max': 'max 100000' }, Infinity);
test(
  'the tightest of nested groups',
  quota,
  '0::/pods/pod/app',
  {
    'pods/cpu.max': '800000 100000',
    'pods/pod/cpu.max': '100000 50000',
    'pods/pod/app/cpu.max': 'max 100000',
    'pods/other/cpu.max': '10000 100000',
  },
  2,
);
test(
  'cgroup 1, by the cpu controller alone',
  quota,
  '5:cpuset:/pinned\n4:cpu,cpuacct:/app\n3:memory:/pinned',
  { ...version1('cpu/app', 300000), ...version1('cpu/pinned', 100000) },
  3,
);
test(
  'a container that sees only its own group',
  quota,
  '4:cpu:/docker/abc',
  version1('cpu', 50000),
  0.5,
);
for (const group of ['system.slice/kubepods-pod1.slice:cri-containerd:abc', 'my jobs/night run']) {
  const files = { [`${group}/cpu.max`]: '200000 100000' };
  test(`a group named ${group}`, quota, `0::/${group}`, files, 2);
}
for (const mount of ['cpu,cpuacct', 'cpuacct,cpu']) {
  const files = version1(`${mount}/app`, 300000);
  test(`cgroup 1 mounted only as ${mount}`, quota, '4:cpu,cpuacct:/app', files, 3);
}
test('no quota on cgroup 1', quota, '4:cpu:/', version1('cpu', -1), Infinity);
test('a file that makes no sense', quota, '0::/', { 'cpu.max': 'x' }, Infinity);
test('a system without control groups', quota, undefined, {}, Infinity);
