/* The figures of the path that users take. */
import { join } from 'node:path';
import { writeCsv, writeItems } from './files.js';
import { figure, ratio, type Section } from './ratios.js';
import type { WorkloadName } from './workloads.js';

export function defaults(workload: WorkloadName): Section {
  return async (bench) => {
    const timing = await bench.time('toLikelyRanks', workload);
    return [
      figure(timing, 'held', workload === 'small' ? {} : { atLeast: 0.93 }),
      figure(timing, 'width', workload === 'large' ? { atMost: 7000 } : {}),
    ];
  };
}

export const command: Section = async (bench) => {
  const folder = await bench.folderOf('large');
  writeCsv(folder);
  const items = ['--items', join(folder, 'items.csv'), '--covariates', writeItems(folder).join()];
  const input = [join(folder, 'rows.csv'), ...items];
  const own = bench.command('large', input);
  if (!bench.other) return [];
  const other = bench.command('large', input, { project: bench.other });
  const memory = own.peakBytes / other.peakBytes;
  return [
    ratio('The command, large: the other build / this', other, own),
    { name: 'Its peak memory: this / the other build', value: memory, unit: '×', atMost: 1 },
  ];
};

export const likely: Section = async (bench) => {
  const ranks = await bench.time('likelyRanks', 'large');
  const pooled = await bench.time('rate', 'large', { pooled: true });
  return [
    ratio("Large: likely ranks / full's intervals", ranks, await bench.time('full', 'large'), {
      atMost: 1.5,
    }),
    ratio(
      'Large: 10,000 next pairs / likely ranks',
      await bench.time('nextPairs', 'large'),
      ranks,
      { atMost: 1.2 },
    ),
    ratio('Large: pooled / cross-validated fit', pooled, await bench.time('rate', 'large')),
  ];
};

export const drift: Section = async (bench) => {
  const cold = await bench.time('driftFit', 'large');
  const stray = await bench.time('strayTime', 'medium');
  return [
    ratio('Large: fit with drift / one plain fit', cold, await bench.time('fit', 'large'), {
      atMost: 40,
    }),
    figure(cold, 'drift learnt / true', { atLeast: 0.85, atMost: 1.15 }),
    { name: 'Its peak memory', value: cold.peakBytes / 1e6, unit: ' MB', atMost: 3000 },
    ratio(
      'Append 1% and refit at that drift / the cold fit',
      await bench.time('driftAppend', 'large'),
      cold,
      { atMost: 0.1 },
    ),
    ratio('Medium: with one stray time / without', stray, await bench.time('driftFit', 'medium'), {
      atMost: 1.25,
    }),
  ];
};

export const rivals: Section = async (bench) => {
  const timings = [
    await bench.time('rate', 'medium'),
    await bench.time('rate', 'medium', { withoutCovariates: true }),
    await bench.time('openskill', 'medium'),
    await bench.time('glicko2', 'medium'),
  ];
  return timings.map((timing) => figure(timing, 'mean rank error'));
};
