/* What a server feels of each call: stalls of the event loop, slow aborts, and memory that is never freed. */
import { writeCsv, writeParquet } from '../files.js';
import { runScript } from '../measure.js';
import type { Section, Target } from '../ratios.js';
import { FORMS } from './forms.js';
import type { BuildingFigures } from './measure-building.js';
import type { ServerFigures } from './measure-server.js';

export const server: Section = async (bench) => {
  const folder = await bench.folderOf('large');
  console.error('Measuring stalls, aborts and the soak');
  const { stalls, aborts, soak } = runScript<ServerFigures>('pauses/measure-server.ts', folder);
  const worst = (name: string, byCall: Record<string, number>, atMost: number): Target => {
    const [call, value] = Object.entries(byCall).sort((a, b) => b[1] - a[1])[0];
    return { name: `${name}, large (${call})`, value, unit: ' ms', atMost };
  };
  // The first fifth lets the heap and the compiler settle.
  const growth = (soak[soak.length - 1] - soak[1]) / 1e6;
  return [
    worst('Longest stall of the event loop', stalls, 50),
    worst('Slowest abort', aborts, 100),
    { name: 'Memory growth over 10,000 fits and aborts', value: growth, unit: ' MB', atMost: 10 },
  ];
};

export const building: Section = async (bench) => {
  const folder = await bench.folderOf('large');
  writeCsv(folder);
  writeParquet(folder);
  const targets: Target[] = [];
  const limit = { unit: ' ms', atMost: 50 };
  let abort = 0;
  for (const form of Object.keys(FORMS)) {
    console.error(`Measuring stalls and aborts: ${form}`);
    const figures = runScript<BuildingFigures>(
      'pauses/measure-building.ts',
      JSON.stringify({ form, folder }),
    );
    const [first, ...later] = figures.stalls;
    const name = `Stall, large, ${form}`;
    targets.push({ name: later.length > 0 ? `${name}: first call` : name, value: first, ...limit });
    if (later.length > 0)
      targets.push({ name: `${name}: later`, value: Math.max(...later), ...limit });
    abort = Math.max(abort, figures.abort);
  }
  return [
    ...targets,
    { name: 'Slowest abort of any of those', value: abort, unit: ' ms', atMost: 100 },
  ];
};
