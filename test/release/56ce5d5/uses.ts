import { COMMAND_USES } from './command-uses.js';
import { LIBRARY_USES } from './library-uses.js';
import { READING_USES } from './reading-uses.js';
import { SERVER_USES } from './server-uses.js';

export const USES = { ...LIBRARY_USES, ...READING_USES, ...COMMAND_USES, ...SERVER_USES };
