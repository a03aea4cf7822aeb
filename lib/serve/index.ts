export { createApp } from './app.js';
export { checkAccess } from './guard.js';
export { checkPictures } from './items.js';
export { takeInJournal } from './journal.js';
export { linkOf } from './judging.js';
export { League } from './league.js';
export { Store } from './store.js';
