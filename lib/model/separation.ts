/* Finds the estimates that the data would push to infinity, so that only the penalty holds them. */
import type { DatasetState } from '../data/state.js';
import { someItems } from '../data/warnings.js';
import type { Graph } from '../engine/graph.js';
import { inSlices, type Control } from '../support/control.js';
import { describe, type Warning } from '../support/errors.js';

const SLICE = 1 << 16;
const MAX_SWEEPS = 30;

/** Whether one side of a column wins every comparison in which the two sides differ in it. */
async function separates(
  graph: Graph,
  lead: (record: number) => number,
  control: Control,
): Promise<boolean> {
  let [higherWon, lowerWon] = [false, false];
  for (let record = 0; record < graph.first.length; record++) {
    if (record % SLICE === SLICE - 1) await control.pace();
    const gap = lead(record);
    if (gap === 0) continue;
    const [won, lost] = [graph.wins[record] > 0, graph.wins[record] < graph.total[record]];
    higherWon ||= gap > 0 ? won : lost;
    lowerWon ||= gap > 0 ? lost : won;
    if (higherWon && lowerWon) return false;
  }
  return true;
}

export async function separatingColumns(data: DatasetState, control: Control): Promise<Warning[]> {
  const { graph, covariates, covariateNames, contextNames } = data;
  const { first, second, context = [], contextCount: q } = graph;
  const { values, columns: d } = covariates;
  const warnings: Warning[] = [];
  for (const [k, name] of [...covariateNames, ...contextNames].entries()) {
    const lead =
      k < d
        ? (record: number): number => values[first[record] * d + k] - values[second[record] * d + k]
        : (record: number): number => context[record * q + k - d];
    if (!(await separates(graph, lead, control))) continue;
    const message =
      `${describe(name)} predicts every result in which the two sides differ in it. The penalty ` +
      'or the tolerance, not the data, sets the size of its coefficient.';
    warnings.push({ code: 'SEPARATION', message });
  }
  return warnings;
}

const [BEATS_HUB, BEATEN_BY_HUB, BOTH] = [1, 2, 3];

/** Marks the items that have a chain of wins to, and from, their component's busiest item. */
async function chainsOfWins(
  { graph, survey }: DatasetState,
  control: Control,
): Promise<Uint8Array | undefined> {
  const { component, wins, losses } = survey;
  await control.pace();
  const hubs = new Int32Array(survey.componentCount).fill(-1);
  const activity = (item: number): number => (item < 0 ? -1 : Math.min(wins[item], losses[item]));
  component.forEach(
    (group, item) => group >= 0 && activity(item) > activity(hubs[group]) && (hubs[group] = item),
  );
  await control.pace();
  const marks = Uint8Array.from(component, (group, item) =>
    group < 0 || hubs[group] === item ? BOTH : 0,
  );
  const size = graph.first.length;
  for (let sweep = 0; sweep < MAX_SWEEPS; sweep++) {
    const before = marks.slice();
    await inSlices(control, size, 6, (begin, end) => {
      for (let step = begin; step < end; step++) {
        const record = sweep % 2 ? size - 1 - step : step;
        const [i, j] = [graph.first[record], graph.second[record]];
        if ((marks[i] & marks[j]) === BOTH) continue;
        const [won, lost] = [graph.wins[record] > 0, graph.wins[record] < graph.total[record]];
        marks[i] |= marks[j] & ((won ? BEATS_HUB : 0) | (lost ? BEATEN_BY_HUB : 0));
        marks[j] |= marks[i] & ((lost ? BEATS_HUB : 0) | (won ? BEATEN_BY_HUB : 0));
      }
    });
    const settled = marks.every((mark, item) => mark === before[item]);
    if (settled || marks.every((mark) => mark === BOTH)) return marks;
  }
  return undefined;
}

/** Where every score is free, whole groups can be as unbeaten or winless as single items. */
export async function oneWayGroups(data: DatasetState, control: Control): Promise<Warning[]> {
  const marks = await chainsOfWins(data, control);
  await control.pace();
  const { wins, losses } = data.survey;
  const ids = data.ids.filter(
    (_, item) => marks && marks[item] !== BOTH && wins[item] > 0 && losses[item] > 0,
  );
  if (ids.length === 0) return [];
  const message =
    `Results run only one way between ${someItems(ids)} and the rest. ` +
    'The penalty, not the data, sets the size of those gaps.';
  return [{ code: 'ONE_WAY_RESULTS', message, ids }];
}
