export { createApp } from './app.js';
export { checkAccess } from './guard.js';
export { linkOf } from './judging.js';
export { checkPictures } from './pictures.js';
export { League } from './league.js';
