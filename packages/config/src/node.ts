export { editSshConfig } from './node/edit.js';
export { type LoadOptions, loadHostSettings, loadSshConfig } from './node/load.js';
