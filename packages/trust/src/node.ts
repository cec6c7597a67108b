export { editAuthorizedKeys, editKnownHosts, type TrustFileEdit, type TrustFileEditOptions } from './node/edit.js';
export { type AccessFault, strictModesFaults } from './node/strict-modes.js';
