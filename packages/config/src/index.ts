export { type ConfigFinding, checkSshConfig } from './check.js';
export { addHost, type KeywordValue, removeHost, removeKeyword, renameHost, setKeyword } from './edit.js';
export { type ConfigEntry, type ConfigProblem, parseSshConfig, type SshConfig } from './file.js';
export { formatSshConfig, type NewConfigEntry } from './format.js';
export { listConfigFiles, listHosts } from './list.js';
export { explainHostSettings, formatHostSettings, type SettingLine } from './print.js';
export type { ResolveContext } from './resolve/context.js';
export { resolveHost } from './resolve/resolve.js';
export type { Forward, ForwardEnd, HostSettings, Jump, Origin, Settings } from './settings.js';
