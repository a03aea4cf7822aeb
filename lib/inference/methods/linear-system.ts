/* A method's linear system, y = H⁻¹·W'g, which the engine prepares once for each model. */
import type {
  Assembly,
  Bootstrap,
  BootstrapRequest,
  Matrix,
  PreparedSystem,
  Solution,
  Stop,
  System,
} from '../../engine/engine.js';
import { tabulate } from '../../engine/matrix.js';
import { CareRankError } from '../../support/errors.js';
import type { Analysis } from '../analysis.js';

/** The graph is by default the data's own, and so are the components that float. */
export type SystemParts = Omit<System, 'graph' | 'floating'> & Partial<System>;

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
    const { task, data, fitted } = analysis;
    const floating = parts.floating ?? floatingComponents(analysis, parts.free);
    const given = { graph: data.graph, ...parts, floating };
    return new LinearSystem(
      analysis,
      name,
      given,
      fitted.cache.own(await task.engine.prepare(given, task)),
    );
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
    return free.length <= this.analysis.solver.denseUpTo && !hierarchy?.map.offsets;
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

  /** Of each free α, as if all else were known. */
  localVariances(): Promise<Float64Array> {
    const { analysis } = this;
    const { point, variance, free, penalty } = this.given;
    return analysis.cached(`${this.name} local variances`, async () => {
      const { diagonal: curvature } = await this.assembly();
      const spread =
        variance.kind === 'curvature'
          ? curvature.map((value) => variance.factor * value)
          : (await analysis.assemble(point, variance)).diagonal;
      const variances = new Float64Array(curvature.length);
      for (const item of free)
        variances[item] = spread[item] / (curvature[item] + penalty.precision) ** 2;
      return variances;
    });
  }

  async bootstrap(request: BootstrapRequest): Promise<Bootstrap> {
    const drawn = await this.prepared.bootstrap(request, this.analysis.task);
    checkSolved(drawn.values.every(Number.isFinite) ? drawn.stop : 'notFinite');
    return drawn;
  }

  async draw(request: BootstrapRequest): Promise<Float64Array> {
    return (await this.bootstrap(request)).values;
  }
}
