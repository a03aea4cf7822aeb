/*
 * Each item's level, under the prior that it is like those it meets: α less its opponents' mean α is
 * N(0, σ²), a simultaneous autoregression (Whittle, 1954). That leaves leagues and ladders free, so a
 * second block holds each circle's level loosely, and it never rests on a handful of games alone.
 */
import { scaledRows, sumOf } from '../engine/matrix.js';
import { range } from '../support/sort.js';
import type { Effect, Search } from './effect.js';
import { field, priorMeans, spreadBlock } from './field.js';
import { circlesOf } from './meetings.js';

/** The standard deviation of a whole circle's level, in log-odds. */
const CIRCLE_DEVIATION = 1.5;

export const opponents: Effect = {
  ...field,
  name: 'opponents',
  request: (_problem, { prior, spread }) =>
    prior === 'opponents' ? { settings: {}, given: { spread } } : undefined,

  async lay(layout, request, problem) {
    const laid = await field.lay(layout, request, problem);
    return { ...laid, extras: request.extras ?? (await circlesOf(problem)).inverseSizes };
  },

  async blocks(own, problem) {
    const { data, design, task } = problem;
    const local = spreadBlock(own, problem);
    const deviation = { ...(local.deviation as Search), unfixed: sumOf(own.extras) };
    const rows = data.ids.length;
    const values = own.extras.map(Math.sqrt);
    const terms = { rows, offsets: range(rows + 1), columns: range(rows), values };
    const means = await scaledRows(task, priorMeans(design), values);
    return [
      { ...local, deviation, opponents: data.graph },
      { name: 'circle', terms, means, deviation: CIRCLE_DEVIATION },
    ];
  },

  /** An item with no opponents could be anywhere in the field. */
  *reader(_own, { means }, { survey: { component } }) {
    const levels = means.subarray(0, component.length).filter((_, item) => component[item] >= 0);
    yield;
    const ofField = sumOf(levels.map((level) => level ** 2)) / levels.length;
    return (item, _view, reading) => {
      reading.add(item, 1);
      if (component[item] < 0) reading.variance += ofField;
    };
  },

  *fault({ extras }, _view, { ids }) {
    yield;
    const isSound = extras.length === ids.length && extras.every((value) => value >= 0);
    return isSound ? undefined : 'its circles are out of range';
  },
};
