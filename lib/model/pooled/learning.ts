/* Learns each block's variance, and φ: the values at which the fit that they give asks for no change. */
import type { Search } from '../../effects/effect.js';
import type { Structure } from '../../effects/hierarchy.js';
import type { Accuracy, Point, PooledFit } from '../../engine/engine.js';
import type { Graph } from '../../engine/graph.js';
import { sumOf } from '../../engine/matrix.js';
import { isWeighted } from '../../engine/rankings.js';
import { sparseTimes } from '../../engine/sparse.js';
import { assemble } from '../../fitted/algebra.js';
import type { EffectState, Posterior } from '../../fitted/posterior.js';
import type { Problem } from '../../fitted/problem.js';
import { dispersedVariance, LEAST_CLUSTERED } from '../../inference/variance.js';
import type { Warning } from '../../support/errors.js';
import { FixedPoint } from './fixed-point.js';
import type { Start } from './start.js';

const MAX_ROUNDS = 60;
/** On a step in the logarithms of the variances and φ. What is left after it is several times smaller. */
const SETTLED = 0.02;
/** A round's fit is as accurate as this share of the last step, within these bounds, in standard errors. */
const ROUND_ACCURACY = { share: 0.02, least: 1e-3, most: 0.05 };
/** Probes times parameters. An estimate's error falls with both alike. */
const PROBE_BUDGET = 1 << 16;
const MOST_PROBES = 32;
/** A variance that so many rows hardly show is settled once it moves by this share of its error. */
const FAINT = { rows: 10_000, share: 0.2, longestStep: 0.5 };

export interface LearningSettings extends Accuracy {
  /** The start has learnt these very variances already, and only its scores are rough. */
  isSettled?: boolean;
}

export interface Learnt {
  fit: PooledFit;
  posterior: Posterior;
  warnings: Warning[];
}

/** φ = ΣV/ΣD, which is 1 unless there are ties, weights or clusters. */
async function dispersionAt(
  { design, task }: Problem,
  graph: Graph,
  point: Point,
): Promise<number> {
  const variance = await dispersedVariance(graph, point, task);
  if (variance.kind === 'curvature') return variance.factor;
  const { diagonal } = await assemble(task, graph, point);
  const spread = await assemble(task, graph, point, variance);
  return Math.max(sumOf(spread.diagonal) / sumOf(diagonal), LEAST_CLUSTERED * design.meanWeight);
}

/** The logarithm of MacKay's factor for a variance. Counting at least one less keeps it off 0. */
function changeFor(energy: number, effective: number, deviation: number, search: Search): number {
  const { usual, start, isLeaning, unfixed = 1 } = search;
  const count =
    Math.max(effective - Math.max(1, unfixed), effective / 2, 1e-12) + (deviation / usual) ** 2;
  // Below its start, the prior on ln σ is a normal of unit variance.
  const pull = isLeaning ? Math.max(0, Math.log(start / deviation)) : 0;
  return Math.log(Math.max((energy + pull) / count, 1e-3));
}

const logVariance = (deviation: number): number => 2 * Math.log(deviation);

/** The blocks' standard deviations, as the search for those not given moves them. */
class Deviations {
  readonly learnt: Uint32Array;
  readonly #given: (number | Search)[];
  readonly #search: FixedPoint;

  constructor(
    readonly structure: Structure,
    earlier: Posterior | undefined,
  ) {
    const { blocks, effects } = structure;
    this.#given = blocks.map(
      ({ effect, name, deviation }) => effects[effect].deviations[name] ?? deviation,
    );
    this.learnt = Uint32Array.from(blocks.keys()).filter((k) => typeof this.#given[k] === 'object');
    const starts = [...this.learnt].map((k) => {
      const { name } = effects[blocks[k].effect];
      const before = earlier?.effects.find((old) => old.name === name)?.deviations[blocks[k].name];
      // A drift of 0 was turned off, which says nothing of its size.
      return logVariance(before ? before : this.#searchOf(k).start);
    });
    const bounds = [...this.learnt].map((k): [number, number] => {
      const { least, most } = this.#searchOf(k);
      return [logVariance(least), logVariance(most)];
    });
    this.#search = new FixedPoint(starts, bounds);
  }

  get values(): number[] {
    return this.#given.map((given, k) =>
      typeof given === 'number'
        ? given
        : Math.exp(this.#search.position[this.learnt.indexOf(k)] / 2),
    );
  }

  /** Returns the steps taken, each cut down where the data cannot tell such steps apart. */
  advance({ energy, effective }: PooledFit, dispersion: number): number[] {
    const { values } = this;
    const changes = [...this.learnt].map((block, k) =>
      changeFor(energy[k] / dispersion, effective[k], values[block], this.#searchOf(block)),
    );
    return this.#search.advance(changes).map((step, k) => {
      const { rows } = this.structure.blocks[this.learnt[k]].terms;
      // Of the logarithm of the variance, if the data bear on all rows alike.
      const error = Math.sqrt(2 * rows) / effective[k];
      const allowed = rows < FAINT.rows ? 0 : Math.min(FAINT.longestStep, FAINT.share * error);
      return allowed > SETTLED ? (step * SETTLED) / allowed : step;
    });
  }

  get effects(): Posterior['effects'] {
    const { values } = this;
    const effects = this.structure.effects.map((state): EffectState => {
      return { ...state, deviations: { ...state.deviations }, learnt: [] };
    });
    this.structure.blocks.forEach(({ effect, name }, k) => {
      effects[effect].deviations[name] = values[k];
      if (this.learnt.includes(k)) effects[effect].learnt.push(name);
    });
    return effects;
  }

  #searchOf(block: number): Search {
    return this.#given[block] as Search;
  }
}

export async function learn(
  problem: Problem,
  structure: Structure,
  start: Start,
  accuracy: LearningSettings,
): Promise<Learnt> {
  const { data, design, task } = problem;
  const { graph, map, count, view } = structure;
  const deviations = new Deviations(structure, start.posterior);
  const informed = count - data.ids.length + design.compared.length;
  const probes = Math.max(1, Math.min(MOST_PROBES, Math.floor(PROBE_BUDGET / informed)));
  const pointOf = ({ unknowns, nodeVariances }: Start): Point => ({
    scores: map.offsets ? sparseTimes(map, unknowns) : unknowns.subarray(0, map.rows),
    gamma: unknowns.subarray(unknowns.length - graph.contextCount),
    variances: nodeVariances,
  });

  let from = start;
  let dispersion = await dispersionAt(problem, graph, pointOf(from));
  const isPlain = dispersion === 1 && !isWeighted(graph) && graph.clusterCount === 0;
  const isKnown = isPlain && deviations.learnt.length === 0;
  let step = isKnown || accuracy.isSettled ? 0 : Infinity;
  let iterations = 0;
  for (let round = 0; ; round++) {
    task.stage('fitting', { index: round, count: Math.max(10, round + 2) });
    const isLast = step < SETTLED || round === MAX_ROUNDS;
    const { share, least, most } = ROUND_ACCURACY;
    const request = {
      graph,
      hierarchy: structure.hierarchyAt(deviations.values, dispersion),
      start: from.unknowns,
      startVariances: from.nodeVariances,
      learnt: isLast ? new Uint32Array(0) : deviations.learnt,
      probes,
      tolerance: isLast ? accuracy.tolerance : Math.min(most, Math.max(least, share * step)),
      maxIterations: accuracy.maxIterations,
    };
    const fit = await task.engine.fitPooled(request, task);
    iterations += fit.summary.iterations;
    if (isLast || fit.summary.stop === 'notFinite') {
      fit.summary.iterations = iterations;
      const message = `The spread and drift had not settled after ${MAX_ROUNDS} rounds, so they may be off.`;
      const warnings = step < SETTLED ? [] : [{ code: 'NOT_CONVERGED', message }];
      const { unknowns, nodeVariances } = fit;
      const means = unknowns.subarray(0, count);
      const variances = map.offsets ? fit.parameterVariances : nodeVariances;
      const posterior = {
        effects: deviations.effects,
        means,
        variances,
        nodeVariances,
        dispersion,
        view,
      };
      return { fit, posterior, warnings };
    }
    const moves = deviations.advance(fit, dispersion);
    from = fit;
    const next = isPlain ? 1 : await dispersionAt(problem, graph, pointOf(from));
    step = Math.max(...[...moves, Math.log(next / dispersion)].map(Math.abs));
    dispersion = next;
  }
}
