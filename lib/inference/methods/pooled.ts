/* The pooled model's posterior: ξ = H⁻¹·(g∗ + the prior's noise), plus the error in σ itself. */
import type { DatasetState } from '../../data/state.js';
import { priorMeans } from '../../effects/field.js';
import { structureOf, type Structure } from '../../effects/hierarchy.js';
import { ScoreReader } from '../../effects/reading.js';
import type { Hierarchy } from '../../engine/engine.js';
import { addRow, diagonalOf, rowDot, tabulate, zeros } from '../../engine/matrix.js';
import { RowBuilder, sparseDot, sparseTimes } from '../../engine/sparse.js';
import { minus } from '../../fitted/algebra.js';
import { spreadOf, type Posterior } from '../../fitted/fit-state.js';
import { eachIndex, forEachIndex, paced } from '../../support/control.js';
import { CareRankError } from '../../support/errors.js';
import { range } from '../../support/sort.js';
import type { Analysis } from '../analysis.js';
import { coefficientRows, dispersedVariance, modelVariance } from '../uncertainty.js';
import { itemVariances } from './draws.js';
import { LinearSystem, type Kind } from './linear-system.js';

/** Where the data say next to nothing of ln σ², its error stops here: scores are not linear in it. */
const LARGEST_LOG_ERROR = 1;
/** So small an error in ln σ² moves the scores by a trifle, which needs few digits. */
const TRIFLE = { error: 0.02, tolerance: 0.01 };

/** A model's effects, laid again over its records. */
export async function structureFor(analysis: Analysis, posterior: Posterior): Promise<Structure> {
  const { effects, means, nodeVariances, dispersion } = posterior;
  const requests = effects.map((state) => ({ ...state, given: state.deviations }));
  const structure = await structureOf(analysis, requests);
  const { map, count, searches, hierarchyAt } = structure;
  const isSound = hierarchyAt(dispersion).blocks.every(({ precision }) => precision < Infinity);
  const fits = count === means.length && map.rows === nodeVariances.length;
  if (isSound && fits && searches.length === 0) return structure;
  const message = 'The saved model is damaged: its effects do not match its records.';
  throw new CareRankError('MODEL_DAMAGED', message);
}

export function pooledSystem(analysis: Analysis, posterior: Posterior): Promise<LinearSystem> {
  const { method } = analysis.options;
  if (method !== 'auto' && method !== 'pooled') {
    const instead = 'leave the method out, or fit without pooling';
    analysis.refuseIfPooled(`The method '${method}'`, instead);
  }
  const { means, nodeVariances, dispersion } = posterior;
  return LinearSystem.of(analysis, 'pooled', async () => {
    const { graph, map, count, hierarchyAt } = await structureFor(analysis, posterior);
    const scores = map.offsets ? sparseTimes(map, means) : means;
    const point = { scores, variances: nodeVariances, gamma: analysis.fit.gamma };
    const plain = modelVariance(graph, dispersion);
    return {
      graph,
      point,
      covariates: zeros(graph.itemCount, 0),
      free: range(count),
      // The prior fixes every level.
      floating: new Int32Array(count).fill(-1),
      hierarchy: hierarchyAt(dispersion),
      variance:
        plain.kind === 'curvature' ? plain : await dispersedVariance(graph, point, analysis.task),
    };
  });
}

/** How the parameters and the coefficients move when ln σ² is one standard error higher. */
export function spreadError(system: LinearSystem, posterior: Posterior): Promise<Float64Array> {
  const { analysis, given } = system;
  return analysis.cached('spread error', async () => {
    const pull = zeros(1, system.width);
    const { compared, covariates } = analysis.design;
    const [{ precision, opponents }] = (given.hierarchy as Hierarchy).blocks;
    // Under the opponents prior, σ moves little but each item's small lead over its circle.
    if (opponents || !posterior.effects[0].learnt.includes('spread')) return pull.values;
    const beta = analysis.scaledBeta;
    const ofBeta = pull.values.subarray(posterior.means.length);
    const variance = spreadOf(posterior) ** 2;
    let information = 0;
    await forEachIndex(analysis.task, compared.length, 10 + 2 * beta.length, (m) => {
      const item = compared[m];
      pull.values[item] = precision * (posterior.means[item] - rowDot(covariates, item, beta));
      addRow(ofBeta, -pull.values[item], covariates, item);
      information += (1 - posterior.variances[item] / variance) ** 2 / 2;
    });
    const error = Math.min(LARGEST_LOG_ERROR, 1 / Math.sqrt(information));
    const tolerance = error < TRIFLE.error ? TRIFLE.tolerance : undefined;
    const { solutions } = await system.solve(pull, false, tolerance);
    return solutions.values.map((value) => error * value);
  });
}

/** All items' scores: map·parameters, plus noise of these deviations. */
function* itemScoresOf(data: DatasetState, posterior: Posterior) {
  const count = data.ids.length;
  const reader = yield* ScoreReader.of(data, posterior);
  const rows = new RowBuilder(count);
  const deviations = new Float64Array(count);
  const localVariances = new Float64Array(count);
  yield* eachIndex(count, reader.cost, (item) => {
    reader.read(item).forEach(rows.add);
    rows.endRow();
    deviations[item] = Math.sqrt(reader.variance);
    localVariances[item] = reader.localVariance;
  });
  const map = posterior.means.length === count ? { rows: count } : rows.finish();
  return { map, deviations, localVariances };
}

/** `asked` are the scaled covariates at which scores are wanted. */
async function pooledProcedure(analysis: Analysis, posterior: Posterior, asked = analysis.rows) {
  const { data, design, noColumns, scores, task } = analysis;
  const system = await pooledSystem(analysis, posterior);
  const { map, deviations, localVariances } = await paced(itemScoresOf(data, posterior), task);
  // The levels already hold β times the prior's means.
  const held = priorMeans(design);
  const rows = asked === held ? noColumns : await minus(task, asked, held);
  const error = await spreadError(system, posterior);
  const ofBeta = error.subarray(posterior.means.length);
  const errorOf = (item: number): number =>
    sparseDot(map, item, error) + rowDot(rows, item, ofBeta);
  const independent = await tabulate(task, scores.length, 1, errorOf);
  const own = deviations.some((deviation) => deviation > 0) ? { deviations } : {};
  const reason =
    'The model is pooled, so this comes from its posterior, however opponents were picked from earlier results.';
  return {
    scores,
    // The prior orders all items, even those that never meet.
    group: new Int32Array(scores.length),
    system,
    estimator: system.estimator({ rows, independent, map, ...own }),
    localVariances,
    inferred: { method: 'pooled' as const, reason, warnings: analysis.caveats },
  };
}

export function pooledKind(analysis: Analysis, posterior: Posterior): Kind {
  return {
    procedure: () => pooledProcedure(analysis, posterior),
    likelySource: () => pooledProcedure(analysis, posterior),

    async coefficients() {
      const system = await pooledSystem(analysis, posterior);
      const error = (await spreadError(system, posterior)).subarray(posterior.means.length);
      const known = diagonalOf(await system.coefficientCovariance());
      const variances = known.map((variance, k) => variance + error[k] ** 2);
      return coefficientRows(analysis, variances);
    },

    /** A posterior needs no debiasing. α is the score at covariates that add nothing. */
    async intrinsic() {
      const { rows, columns } = analysis.design.covariates;
      const none = zeros(rows, columns);
      const { system, estimator } = await pooledProcedure(analysis, posterior, none);
      const variances = await itemVariances(system, estimator);
      return { debiased: analysis.fit.alpha, standardError: variances.map(Math.sqrt) };
    },
  };
}
