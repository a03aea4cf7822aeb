import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { posix } from 'node:path';
import { checkInteger } from '../support/options.js';

const MAX_THREADS = 256;

function readWords(path: string): string[] {
  try {
    return readFileSync(path, 'utf8').trim().split(/\s+/);
  } catch {
    return []; // Not Linux, or not this version of control groups.
  }
}

function quotaIn(folder: string): number {
  const version2 = readWords(`${folder}/cpu.max`);
  const [quota, period] = version2.length
    ? version2
    : [...readWords(`${folder}/cpu.cfs_quota_us`), ...readWords(`${folder}/cpu.cfs_period_us`)];
  const cores = Number(quota) / Number(period);
  return cores > 0 ? cores : Infinity;
}

/** The cores that this process's control groups allow it, which Node 20 does not look at. */
export function cpuQuota(mount = '/sys/fs/cgroup', membership = '/proc/self/cgroup'): number {
  let cores = Infinity;
  for (const line of readWords(membership)) {
    const [, controllers = '', path = '/'] = line.split(':');
    if (controllers !== '' && !controllers.split(',').includes('cpu')) continue;
    const root = controllers === '' ? mount : `${mount}/cpu`;
    // A parent's quota binds its children.
    for (let group = posix.resolve('/', path); ; group = posix.dirname(group)) {
      cores = Math.min(cores, quotaIn(root + group));
      if (group === '/') break;
    }
  }
  return cores;
}

let size: number | undefined;

/** The size of the one pool that all native jobs in the process share. */
export function poolSize(): number {
  const setting = process.env.CARE_RANK_THREADS;
  size ??= setting
    ? checkInteger('CARE_RANK_THREADS', Number(setting) || setting, 1, MAX_THREADS)
    : Math.max(1, Math.min(availableParallelism(), Math.floor(cpuQuota()), MAX_THREADS));
  return size;
}
