/* Scores that rise with play: one coefficient times ln(1 + an item's results before the period). */
import { Growing } from '../data/rankings/growing.js';
import type { DatasetState } from '../data/state.js';
import { SHARED } from '../engine/engine.js';
import { inOrderOfPeriod } from '../engine/passes/timeline.js';
import { stateOf, type Posterior } from '../fitted/fit-state.js';
import { periodsOf, type Period } from '../fitted/periods.js';
import type { Problem } from '../fitted/problem.js';
import { inSlices } from '../support/control.js';
import { Chains } from './chains.js';
import { addColumns, eachAlone, forEachMember } from './columns.js';
import { splitByPeriod, timeIn, type Time } from './drift.js';
import type { Effect, Layout } from './effect.js';
import { defaultPeriod, timeSample } from './period.js';

/** Of the coefficient, in log-odds. */
const DEVIATION = 1;

/** The compared items' mean experience in the end. It is taken off, so that their scores stay about 0. */
function usualOf({ survey: { wins, losses, component } }: DatasetState): number {
  const sum = wins.reduce((total, won, item) => total + Math.log1p(won + losses[item]), 0);
  return sum / component.reduce((count, group) => count + Number(group >= 0), 0);
}

/** What having no results adds to a score. */
export function ofNewcomer(data: DatasetState, posterior: Posterior | undefined): number {
  const own = stateOf(posterior, 'experience');
  return own && posterior ? -usualOf(data) * posterior.means[own.first] : 0;
}

/**
 * Each node's experience; and a log, by period, of each item's results up to the end of a period in
 * which it played. The log holds the item, the period and that count, entry after entry.
 */
async function countResults(layout: Layout, period: Float64Array, { data, task }: Problem) {
  const { wins, losses } = await task.engine.survey({ graph: layout.graph }, task);
  const order = await inOrderOfPeriod(period, task);
  const usual = usualOf(data);
  const ofNodes = new Float64Array(order.length);
  const log = new Growing(Float64Array);
  const latest = new Float64Array(data.ids.length).fill(-1);
  const before = new Float64Array(data.ids.length);
  await inSlices(task, order.length, 300, (begin, end) => {
    for (const node of order.subarray(begin, end)) {
      if (wins[node] + losses[node] === 0) continue;
      forEachMember(layout, node, (item) => {
        const isFirst = latest[item] < 0;
        if (isFirst || log.values[latest[item] + 1] !== period[node]) {
          before[item] = isFirst ? 0 : log.values[latest[item] + 2];
          latest[item] = log.length;
          for (const value of [item, period[node], before[item]]) log.push(value);
        }
        log.values[latest[item] + 2] += wins[node] + losses[node];
        ofNodes[node] += Math.log1p(before[item]) - usual;
      });
    }
  });
  return { ofNodes, extras: log.view().slice() };
}

export const experience: Effect = {
  name: 'experience',

  request({ data }, options) {
    const sample = options.experience ? timeSample(data) : undefined;
    // This period serves only where drift is off, and so has not split the nodes.
    return sample && { settings: { period: options.period ?? defaultPeriod(sample) } };
  },

  async lay(whole, { settings }, problem) {
    const layout = whole.period
      ? whole
      : await splitByPeriod(whole, settings.period as Period, problem);
    const { ofNodes, extras } = await countResults(layout, layout.period as Float64Array, problem);
    const laid = await addColumns(layout, problem.task, (node, add) =>
      add(SHARED, 0, ofNodes[node]),
    );
    return { ...laid, extras };
  },

  blocks: async (own) => [{ name: 'slope', terms: eachAlone(own), deviation: DEVIATION }],

  *reader(own, posterior, data) {
    const first = data.ids.length;
    const [items, key, counts] = [0, 1, 2].map((k) => own.extras.filter((_, at) => at % 3 === k));
    const never = new Float64Array(first).fill(-Infinity);
    const chains = yield* Chains.of({ first, item: new Uint32Array(items), key, extras: never });
    const { kind, period } = timeIn(data, posterior) as Time;
    const { indexOf } = periodsOf(kind, period);
    const usual = usualOf(data);
    let known = { time: NaN, period: 0 };
    return (item, view, reading) => {
      if (view.time !== known.time)
        known = { time: Number(view.time), period: indexOf(Number(view.time)) };
      let at = chains.last[item];
      while (chains.periodOf(at) >= known.period) at = chains.before(at);
      reading.add(own.first, Math.log1p(at < first ? 0 : counts[at - first]) - usual);
    };
  },

  *fault({ item, extras }, view, { ids }) {
    yield;
    const isItem = (value: number): boolean => ids[value] !== undefined;
    const holds = [isItem, Number.isSafeInteger, (count: number): boolean => count >= 0];
    const hasLog = extras.length % 3 === 0 && extras.every((value, at) => holds[at % 3](value));
    const isSound = hasLog && item.length === 1 && view.time !== undefined;
    return isSound ? undefined : 'its experience is out of range';
  },
};
