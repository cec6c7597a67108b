export { type LoadOptions, loadHostSettings, loadSshConfig } from './node/load.js';
