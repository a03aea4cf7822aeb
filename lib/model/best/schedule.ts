/* What the results show of how opponents were picked. docs/method.md gives the reasons. */
import { atEqualScores } from '../../effects/meetings.js';
import { CURVATURE, type Matrix, type Point } from '../../engine/engine.js';
import { at, scaledRows, tabulate, times } from '../../engine/matrix.js';
import type { Problem } from '../../fitted/problem.js';
import { product } from '../../inference/algebra.js';

/** The terms of a cubic. */
const TERMS = 4;

const asColumn = (values: Float64Array): Matrix => ({ rows: values.length, columns: 1, values });

/** Of the scores of items that meet, each measured from its component's mean. */
export async function correlationAt(problem: Problem, scores: Float64Array): Promise<number> {
  const { component, componentCount } = problem.data.survey;
  const { diagonal, corner } = await atEqualScores(problem, asColumn(scores));
  const weights = new Float64Array(componentCount);
  const sums = new Float64Array(componentCount);
  for (const item of problem.design.compared) {
    weights[component[item]] += diagonal[item];
    sums[component[item]] += diagonal[item] * scores[item];
  }
  let squares = 0;
  for (const item of problem.design.compared) {
    squares +=
      diagonal[item] * (scores[item] - sums[component[item]] / weights[component[item]]) ** 2;
  }
  // The corner is the weighted sum of squared gaps between those who meet.
  return squares > 0 ? 1 - at(corner, 0, 0) / squares : 0;
}

/**
 * How much items' leads over their own opponents vary, as a multiple of what chance gives. Matchmaking
 * keeps everyone's wins near a half, and so below 1; on a fixed schedule it is at least 1.
 */
export async function leadDispersionAt(
  { data, design, task }: Problem,
  point: Point,
  dispersion: number,
): Promise<number> {
  const { compared } = design;
  const request = {
    graph: data.graph,
    point,
    information: CURVATURE,
    directions: asColumn(point.scores),
  };
  const { gradient, diagonal, border } = await task.engine.assemble(request, task);
  const ofEach = (value: (item: number) => number): Float64Array =>
    Float64Array.from(compared, value);
  const roots = ofEach((item) => Math.sqrt(diagonal[item] / dispersion));
  const leads = ofEach((item) => (at(border, item, 0) - gradient[item]) / diagonal[item]);
  const means = ofEach((item) => point.scores[item] - at(border, item, 0) / diagonal[item]);
  // The best have only worse opponents, so the lead's trend along the ladder is taken out.
  const powers = await tabulate(task, compared.length, TERMS, (m, k) => means[m] ** k);
  const terms = await scaledRows(task, powers, roots);
  const scaled = leads.map((lead, m) => lead * roots[m]);
  const { inverse } = await task.engine.invert(
    { matrix: await product(task, terms, terms, "A'B") },
    task,
  );
  const trend = times(
    terms,
    times(inverse, (await product(task, terms, asColumn(scaled), "A'B")).values),
  );
  return (
    scaled.reduce((sum, lead, m) => sum + (lead - trend[m]) ** 2, 0) / (compared.length - TERMS)
  );
}
