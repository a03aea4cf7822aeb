/* The headline: the ladder log, from its file through the command to a board, with default options. */
import { runScript, type Bench, type Measurement, type Timing } from '../measure.js';
import { figure, ratio, type Section, type Target } from '../ratios.js';
import { LADDER, ladderCsv, WALKING, type LadderShape } from './log.js';
import { timeReading } from './reading.js';

type Shape = Partial<LadderShape>;

const DATED = ['--time', 'played_at'];

/** With as many games for each player. */
export function scaled(factor: number): Shape {
  return { players: factor * LADDER.players, games: factor * LADDER.games };
}

function nameOf({ games = LADDER.games }: Shape): string {
  return `The ladder log of ${games.toLocaleString('en')} games`;
}

function command(bench: Bench, shape: Shape, flags: string[], project?: string): Timing {
  const name = [nameOf(shape), ...(shape.drift ? ['walking'] : []), ...flags].join(' ');
  return bench.command(name, [ladderCsv(shape), ...flags], { project, runs: 1 });
}

/** Beside DuckDB grouping the file by pair, or by pair and day; and beside a tenth of the data. */
export function ladder(factor: number): Section {
  return (bench) => {
    const shape = scaled(factor);
    const name = nameOf(shape);
    const path = ladderCsv(shape);
    const targets: Target[] = [];
    for (const [form, way, flags, atMost] of [
      ['undated', 'plain', [], 2.5],
      ['dated', 'times', DATED, 5],
    ] as const) {
      const theirs = timeReading(bench, `${name}, ${form}: DuckDB`, 'DuckDB', path, way);
      const ours = command(bench, shape, [...flags]);
      const tenth = command(bench, scaled(factor / 10), [...flags]);
      targets.push(
        ratio(`${name}, ${form}: the command / DuckDB`, ours, theirs, { atMost }),
        ratio(`${name}, ${form}: the command / on a tenth`, ours, tenth, { atMost: 15 }),
        { name: `${name}, ${form}: peak`, value: ours.peakBytes / 1e6, unit: ' MB', atMost: 2500 },
      );
    }
    return Promise.resolve(targets);
  };
}

/** Where scores do drift. With --against, beside that build. */
export function walking(factor: number): Section {
  return (bench) => {
    const shape = { ...scaled(factor), ...WALKING };
    const ours = command(bench, shape, DATED);
    if (!bench.other) return Promise.resolve([]);
    const theirs = command(bench, shape, DATED, bench.other);
    const name = `${nameOf(shape)}, walking: the other build / this`;
    return Promise.resolve([ratio(name, theirs, ours, { atLeast: 6 })]);
  };
}

function fromArrays(bench: Bench, shape: Shape, backend: 'native' | 'js'): Timing {
  return bench.once(`${nameOf(shape)}, from arrays, ${backend}`, () =>
    runScript<Measurement>('ladder/measure-board.ts', JSON.stringify({ shape, backend })),
  );
}

export function ladderEngines(factor: number): Section {
  return (bench) => {
    const shape = scaled(factor);
    const native = fromArrays(bench, shape, 'native');
    const js = fromArrays(bench, shape, 'js');
    return Promise.resolve([
      ratio(`${nameOf(shape)}, from arrays: JS / native`, js, native, { atLeast: 3 }),
      ...[native, js].map((timing) => figure(timing, 'held', { atLeast: 0.93 })),
    ]);
  };
}

export const ladderMillion: Section = (bench) => {
  const huge = fromArrays(bench, scaled(10), 'native');
  return Promise.resolve([
    { name: huge.name, value: huge.median, unit: ' s', atMost: 240 },
    ratio(`${huge.name} / a tenth`, huge, fromArrays(bench, scaled(1), 'native'), { atMost: 15 }),
    figure(huge, 'held', { atLeast: 0.93 }),
  ]);
};
