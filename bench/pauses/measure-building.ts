/* The process that measures stalls and aborts while a Dataset is built from one form of input. */
import { type Call, longestStall, slowestAbort } from './delays.js';
import { FORMS, type FormName } from './forms.js';

export interface BuildingFigures {
  /** The longest stall of each call, in order, in milliseconds. */
  stalls: number[];
  abort: number;
}

const LONG_CALL_MS = 3000;
const CALLS = 4;

const { form, folder } = JSON.parse(process.argv[2]) as { form: FormName; folder: string };
const call: Call = FORMS[form](folder);
const { stall, duration } = await longestStall(call);
const stalls = [stall];
while (duration < LONG_CALL_MS && stalls.length < CALLS)
  stalls.push((await longestStall(call)).stall);
const abort = await slowestAbort(async () => call, Math.min(duration, LONG_CALL_MS));
console.log(JSON.stringify({ stalls, abort } satisfies BuildingFigures));
