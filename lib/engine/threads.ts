import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { posix } from 'node:path';
import { checkInteger } from '../support/options.js';

const MAX_THREADS = 256;

function readText(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return ''; // Not Linux, or not this version of control groups.
  }
}

function quotaIn(folder: string): number {
  const version2 = readText(`${folder}/cpu.max`);
  const version1 = ['quota', 'period'].map((name) => readText(`${folder}/cpu.cfs_${name}_us`));
  const [quota, period] = version2 ? version2.split(' ') : version1;
  const cores = Number(quota) / Number(period);
  return cores > 0 ? cores : Infinity;
}

/** Where under the mount a hierarchy with these controllers may keep its CPU quotas. */
function hierarchies(controllers: string): string[] {
  if (controllers === '') return ['']; // Version 2 has only one.
  if (!controllers.split(',').includes('cpu')) return [];
  // The kernel lists the controllers in its own order, and the folder need not follow it.
  return [...new Set([controllers, 'cpu', 'cpu,cpuacct', 'cpuacct,cpu'])];
}

/** A group and its parents, whose quotas bind it too. */
function lineage(group: string): string[] {
  return group === '/' ? [group] : [group, ...lineage(posix.dirname(group))];
}

/** The cores that this process's control groups allow it, which Node 20 does not look at. */
export function cpuQuota(mount = '/sys/fs/cgroup', membership = '/proc/self/cgroup'): number {
  let cores = Infinity;
  // The path runs to the end of the line, and may hold colons and spaces.
  for (const [, controllers, path] of readText(membership).matchAll(/^\d+:([^:\n]*):(.*)$/gm)) {
    for (const hierarchy of hierarchies(controllers)) {
      for (const group of lineage(posix.resolve('/', path))) {
        cores = Math.min(cores, quotaIn(posix.join(mount, hierarchy, group)));
      }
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
