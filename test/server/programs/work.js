import { fit, simulate } from 'care-rank';

export async function modelOf(items, comparisons, run = {}) {
  const { dataset } = await simulate({ items, covariates: 2, comparisons, seed: 1, ...run });
  return fit(dataset, { lambda: 3, ...run });
}

/** A million draws, which take many seconds. `running` resolves once some are done. */
export function startLongJob(model, run = {}) {
  let onProgress;
  const running = new Promise((resolve) => {
    onProgress = ({ stage, done }) => stage === 'goodness of fit' && done > 0 && resolve();
  });
  return { running, result: model.goodnessOfFit({ draws: 1e6, onProgress, ...run }) };
}

export const largeModel = (run) => modelOf(300, 20_000, run);

export const report = (result) => console.log(JSON.stringify(result));
