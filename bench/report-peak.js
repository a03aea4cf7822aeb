// Loaded ahead of the command, so that the last line of its errors is its peak memory in bytes.
import { writeSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';

if (isMainThread)
  process.on('exit', () => writeSync(2, `\n${process.resourceUsage().maxRSS * 1024}`));
