/*
 * A rater sees the shared scores times a slope of their own, which is 1 on average. The slopes are
 * no parameters: each fit shows what they should be, and the next takes them as known.
 */
import type { Entries } from '../../engine/engine.js';
import { sumOf, times } from '../../engine/matrix.js';
import { inSlices } from '../../support/control.js';
import type { Effect } from '../effect.js';
import { labelsOf, severalLabels, sideOf } from '../labels.js';
import { slopeEvidence, SLOPES } from './slopes.js';

/** In effect 0, and yet the shared score can be had back by dividing. No vote is ever inverted. */
const LEAST_SLOPE = 1e-3;
/** A contrary rater counts as a careless one does. */
const COUNTED = Float64Array.from(SLOPES, (slope) => Math.max(LEAST_SLOPE, slope));
/** Another fit is made if the slopes' mean squared change, by information, is above this. */
const SETTLED = 0.1 ** 2;
const MOST_REFITS = 3;

export const care: Effect = {
  name: 'care',
  request: ({ data }) => severalLabels(data, 'raters') && { settings: { refits: 0 } },

  async lay(layout, request, { data, task }) {
    const { labels, of } = labelsOf(data, 'raters');
    const extras = request.extras ?? new Float64Array(labels.length).fill(1);
    const map = layout.map as Entries;
    const values = map.values.slice();
    await inSlices(task, map.rows, 20, (begin, end) => {
      for (let node = begin; node < end; node++) {
        const slope = extras[of[sideOf(layout, node)]];
        for (let at = map.offsets[node]; at < map.offsets[node + 1]; at++) values[at] *= slope;
      }
    });
    return { extras, layout: { ...layout, map: { ...map, values } } };
  },

  blocks: async () => [],

  async revise(own, posterior, problem, _options, nodes) {
    const refits = Number(own.settings.refits);
    if (refits >= MOST_REFITS) return undefined;
    const { isTelling, chances, information } = await slopeEvidence(own, posterior, problem, nodes);
    const means = times(chances, COUNTED);
    const mean = sumOf(means) / means.length;
    const extras = means.map((slope) => slope / mean);
    const change = sumOf(extras.map((slope, k) => information[k] * (slope - own.extras[k]) ** 2));
    return isTelling && change > SETTLED ? { settings: { refits: refits + 1 }, extras } : undefined;
  },

  *fault({ extras }, _view, data) {
    yield;
    const count = severalLabels(data, 'raters')?.labels.length;
    const isSound = extras.length === count && extras.every((slope) => slope > 0);
    return isSound ? undefined : "its raters' slopes are out of range";
  },
};
