// A short call, made while every thread of the pool has a long job.
import { backendInfo } from 'care-rank';
import { largeModel, modelOf, report, startLongJob } from './work.js';

const model = await largeModel({ backend: 'native' });
const controller = new AbortController();
const jobs = Array.from({ length: backendInfo().threads }, () =>
  startLongJob(model, { signal: controller.signal }),
);
let ended = 0;
const codes = jobs.map(({ result }) => result.catch(({ code }) => code).finally(() => ended++));
await Promise.all(jobs.map(({ running }) => running));

// Many jobs one after another, so spare threads must also be given back.
for (let call = 0; call < 10; call++) await modelOf(10, 200, { backend: 'native' });
const endedEarly = ended;
controller.abort();
report({ endedEarly, codes: await Promise.all(codes) });
