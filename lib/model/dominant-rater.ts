/* Warns where one rater, or one cluster, supplies most of an item's votes. */
import { someItems } from '../data/warnings.js';
import { forEachEntrant } from '../effects/labels.js';
import { forEachEntry } from '../engine/sparse.js';
import type { Problem } from '../fitted/problem.js';
import { paced, type Steps } from '../support/control.js';
import { counted, describe, type Warning } from '../support/errors.js';

/** With fewer raters or votes, a majority comes about by chance. */
const LEAST_RATERS = 5;
const LEAST_VOTES = 30;

type Visit = (item: number, rater: number, count: number) => void;

/** The only rater who could have a majority of each item's votes (Boyer and Moore), and their votes. */
function* leadersOf(size: number, forEachVote: (visit: Visit) => Steps) {
  const leaders = new Uint32Array(size);
  const [lead, own, all] = [0, 0, 0].map(() => new Float64Array(size));
  yield* forEachVote((item, rater, count) => {
    const ahead = lead[item] + (leaders[item] === rater ? count : -count);
    if (ahead < 0) leaders[item] = rater;
    lead[item] = Math.abs(ahead);
    all[item] += count;
  });
  yield* forEachVote((item, rater, count) => {
    if (leaders[item] === rater) own[item] += count;
  });
  return { leaders, own, all };
}

export async function dominantRater({ data, task }: Problem): Promise<Warning[]> {
  const { ids, sides } = data;
  const raters = sides?.raters;
  const labels = raters?.labels ?? data.clusterLabels;
  if (labels.length < LEAST_RATERS) return [];
  const { graph, members } = sides ?? { graph: data.graph, members: { rows: ids.length } };
  const forEachVote = (visit: Visit): Steps =>
    forEachEntrant(graph, (side, count, _entrants, cluster) =>
      forEachEntry(members, side, (item) => visit(item, raters ? raters.of[side] : cluster, count)),
    );
  const { leaders, own, all } = await paced(leadersOf(ids.length, forEachVote), task);
  const items = [...ids.keys()]
    .filter((item) => own[item] >= LEAST_VOTES && own[item] > all[item] / 2)
    .sort((a, b) => own[b] - own[a]);
  if (items.length === 0) return [];
  const [worst] = items;
  const named = items.map((item) => ids[item]);
  const advice = raters
    ? "The model caps one rater's say, and `raters` shows whether this one is flagged."
    : "Clusters only widen intervals. If they are raters, name them as such (--rater), which caps each one's say.";
  const message =
    `One ${raters ? 'rater' : 'cluster'} supplies most of the votes on ${someItems(named)}: ` +
    `${describe(labels[leaders[worst]])} gave ${own[worst].toLocaleString('en-US')} of the ` +
    `${counted(all[worst], 'vote')} on ${describe(ids[worst])}. ${advice}`;
  return [{ code: 'DOMINANT_RATER', message, ids: named }];
}
