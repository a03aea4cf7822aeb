/* What a method gives the questions: a linear system y = H⁻¹·W'g, prepared once for each model, and its scores. */
import type {
  Assembly,
  Bootstrap,
  BootstrapRequest,
  Estimator,
  Information,
  Matrix,
  PreparedSystem,
  Scales,
  Shrinkage,
  Solution,
  Stop,
  System,
} from '../../engine/engine.js';
import { tabulate } from '../../engine/matrix.js';
import { exactScales, type ScaleRequest } from '../../engine/passes/contrasts.js';
import { CareRankError, type Warning } from '../../support/errors.js';
import type { Analysis } from '../analysis.js';
import type { Coefficient, Inferred } from '../results.js';
import { modelVariance } from '../uncertainty.js';

/** By default every compared item's score is free, with no covariates or penalty. */
type SystemParts = Pick<System, 'point'> & Partial<System>;

export const NO_PENALTY = { precision: 0, ridge: new Float64Array(0) };

const FAILURES: Record<Exclude<Stop, 'converged'>, string> = {
  iterationLimit: 'conjugate gradients ran out of steps',
  noProgress: 'conjugate gradients stalled',
  singular: 'the Hessian is singular',
  notFinite: 'the numbers overflowed',
};

export function checkSolved(stop: Stop): void {
  if (stop === 'converged') return;
  throw new CareRankError(
    'ILL_CONDITIONED',
    'The comparisons tie the items together too weakly for standard errors to be computed: ' +
      `${FAILURES[stop]}. Look for a long chain of items, or weights of very different sizes, or ` +
      "try solver: 'dense'.",
  );
}

/** A warning if an inner fit stopped early, and an error if it has no result at all. */
export function warningsFor(stop: Stop, what: string): Warning[] {
  if (stop === 'notFinite') checkSolved(stop);
  const message = `${what} did not converge, so the result may be off.`;
  return stop === 'converged' ? [] : [{ code: 'NOT_CONVERGED', message }];
}

/** Each item's component if all of that is free, so that the data do not fix its level; else −1. */
function floatingComponents({ data, design }: Analysis, free: Uint32Array): Int32Array {
  const { component, componentCount } = data.survey;
  const fixed = new Int32Array(componentCount);
  for (const item of design.compared) fixed[component[item]]++;
  for (const item of free) fixed[component[item]]--;
  return component.map((own) => (own >= 0 && fixed[own] === 0 ? own : -1));
}

export class LinearSystem {
  private constructor(
    readonly analysis: Analysis,
    readonly name: string,
    readonly given: System,
    readonly prepared: PreparedSystem,
    private readonly known: { assembly?: Assembly } = {},
  ) {}

  static async create(analysis: Analysis, name: string, parts: SystemParts): Promise<LinearSystem> {
    const { task, data, design, fitted, noColumns } = analysis;
    const { free = design.compared } = parts;
    const given = {
      graph: data.graph,
      covariates: noColumns,
      free,
      penalty: NO_PENALTY,
      variance: modelVariance(data.graph),
      floating: parts.floating ?? floatingComponents(analysis, free),
      ...parts,
    };
    const prepared = fitted.cache.own(await task.engine.prepare(given, task));
    return new LinearSystem(analysis, name, given, prepared);
  }

  /** `describe` is called only the first time that a model is asked for the system of this name. */
  static async of(
    analysis: Analysis,
    name: string,
    describe: () => Promise<SystemParts>,
  ): Promise<LinearSystem> {
    const create = async (): Promise<LinearSystem> =>
      LinearSystem.create(analysis, name, await describe());
    return (await analysis.cached(`${name} system`, create)).within(analysis);
  }

  /** The same system for another call, with that one's signal, progress and threads. */
  within(analysis: Analysis): LinearSystem {
    return new LinearSystem(analysis, this.name, this.given, this.prepared, this.known);
  }

  /** The unknowns before the coefficients: each node's α, or a hierarchy's parameters. */
  get scoreCount(): number {
    return this.given.floating.length;
  }

  /** How many entries a function of y has: one for each of those, then β and γ. */
  get width(): number {
    const { graph, penalty, hierarchy } = this.given;
    return this.scoreCount + (hierarchy?.betaCount ?? penalty.ridge.length) + graph.contextCount;
  }

  /** A dense matrix is over nodes, so it needs those to be the unknowns. */
  get isDense(): boolean {
    const { free, hierarchy } = this.given;
    return free.length <= this.analysis.denseUpTo && !hierarchy?.map.offsets;
  }

  /** By default, the noise in the unknowns themselves. */
  estimator(parts: Partial<Estimator> = {}): Estimator {
    const { noColumns } = this.analysis;
    return { dense: this.isDense, rows: noColumns, independent: noColumns, ...parts };
  }

  /** The gradient and the curvature at the system's point. */
  async assembly(): Promise<Assembly> {
    this.known.assembly ??= await this.analysis.assemble(this.given.point);
    return this.known.assembly;
  }

  async solve(functions: Matrix, dense = false, tolerance?: number): Promise<Solution> {
    const solution = await this.prepared.solve({ functions, dense, tolerance }, this.analysis.task);
    checkSolved(solution.stop);
    return solution;
  }

  /** The functions that pick out β and γ. */
  coefficientFunctions(): Promise<Matrix> {
    const n = this.scoreCount;
    return tabulate(this.analysis.task, this.width - n, this.width, (k, j) => Number(j === n + k));
  }

  /** Of (β, γ). */
  coefficientCovariance(dense = false): Promise<Matrix> {
    return this.analysis.cached(`${this.name} coefficients ${dense}`, async () => {
      return (await this.solve(await this.coefficientFunctions(), dense)).covariance;
    });
  }

  /** The diagonal of the gradient's variance. */
  async gradientVariances(): Promise<Float64Array> {
    const { point, variance } = this.given;
    if (variance.kind !== 'curvature')
      return (await this.analysis.assemble(point, variance)).diagonal;
    return (await this.assembly()).diagonal.map((value) => variance.factor * value);
  }

  /** Of each free α, as if all else were known. */
  localVariances(): Promise<Float64Array> {
    const { free, penalty } = this.given;
    return this.analysis.cached(`${this.name} local variances`, async () => {
      const { diagonal: curvature } = await this.assembly();
      const spread = await this.gradientVariances();
      const variances = new Float64Array(curvature.length);
      for (const item of free)
        variances[item] = spread[item] / (curvature[item] + penalty.precision) ** 2;
      return variances;
    });
  }

  async exactScales(request: ScaleRequest): Promise<Scales> {
    const { stop, ...scales } = await exactScales(this, request, this.analysis.task);
    checkSolved(stop);
    return scales;
  }

  async bootstrap(request: BootstrapRequest): Promise<Bootstrap> {
    const drawn = await this.prepared.bootstrap(request, this.analysis.task);
    checkSolved(drawn.values.every(Number.isFinite) ? drawn.stop : 'notFinite');
    return drawn;
  }
}

/** A method of inference, applied to one model at the covariates of one question. */
export interface Procedure {
  /** θ̂, per item. */
  scores: Float64Array;
  /** An order is claimed only between items of one group, and never for group −1. */
  group: Int32Array;
  warnings?: Warning[];
  /** The bootstrap draws g* from this, or the system's variance; the estimator makes that noise in θ̂. */
  noise?: Information;
  system: LinearSystem;
  estimator: Estimator;
  /** What `roughVariances` needs, where the method has it already. */
  localVariances?: Float64Array;
  coefficientCovariance?: Matrix;
  /** For likely ranks under a mixture, whose posterior means are not the scores. */
  shrinkage?: Shrinkage;
  means?: Float64Array;
}

/** With what a result must say about it. */
export type ChosenProcedure = Procedure & { inferred: Inferred };

/** What the questions need of a model, whichever kind it is. */
export interface Kind {
  /** For differences and the ranks that follow from them. */
  procedure(): Promise<ChosenProcedure>;
  likelySource(): Promise<ChosenProcedure>;
  coefficients(): Promise<Coefficient[]>;
  intrinsic(): Promise<{ debiased: Float64Array; standardError: Float64Array }>;
}
