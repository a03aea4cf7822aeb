/* A method's linear system, y = H⁻¹·W'g, which the engine prepares once for each model. */
import type {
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

export const NO_PRIOR = { precision: 0, ridge: new Float64Array(0) };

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
  ) {}

  /** `describe` is called only the first time that a model is asked for the system of this name. */
  static async of(
    analysis: Analysis,
    name: string,
    describe: () => Promise<Omit<System, 'graph' | 'floating'>>,
  ): Promise<LinearSystem> {
    const { task, data, fitted } = analysis;
    const { given, prepared } = await analysis.cached(`${name} system`, async () => {
      const own = await describe();
      const given = { ...own, graph: data.graph, floating: floatingComponents(analysis, own.free) };
      return { given, prepared: fitted.cache.own(await task.engine.prepare(given, task)) };
    });
    return new LinearSystem(analysis, name, given, prepared);
  }

  /** How many entries a function of y has: one for each node, then β and γ. */
  get width(): number {
    const { graph, covariates } = this.given;
    return graph.itemCount + covariates.columns + graph.contextCount;
  }

  isDense(denseLimit: number): boolean {
    return this.given.free.length <= denseLimit;
  }

  async solve(functions: Matrix, dense = false): Promise<Solution> {
    const solution = await this.prepared.solve({ functions, dense }, this.analysis.task);
    checkSolved(solution.stop);
    return solution;
  }

  /** The functions that pick out β and γ. */
  coefficientFunctions(): Promise<Matrix> {
    const n = this.given.graph.itemCount;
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
    const { point, variance, free, prior } = this.given;
    return analysis.cached(`${this.name} local variances`, async () => {
      const { diagonal: curvature } = await analysis.assemble(point);
      const spread =
        variance.kind === 'curvature'
          ? curvature.map((value) => variance.factor * value)
          : (await analysis.assemble(point, variance)).diagonal;
      const variances = new Float64Array(curvature.length);
      for (const item of free)
        variances[item] = spread[item] / (curvature[item] + prior.precision) ** 2;
      return variances;
    });
  }

  async draw({
    estimator,
    noise,
    statistic,
    draws,
    seed,
  }: BootstrapRequest): Promise<Float64Array> {
    const request = { estimator, noise, statistic, draws, seed };
    const { values, stop } = await this.prepared.bootstrap(request, this.analysis.task);
    checkSolved(values.every(Number.isFinite) ? stop : 'notFinite');
    return values;
  }
}
