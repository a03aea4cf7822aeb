export { createApp } from './app.js';
export { checkAccess } from './guard.js';
export { checkPictures, linkOf } from './judging.js';
export { League } from './league.js';
