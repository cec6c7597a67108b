// The libraries that connect. They are a bundle of their own, so that no other command has to load them.
export { createConnection } from 'node:net';
export { connect } from '@sshwire/connect';
export { openSftp } from '@sshwire/sftp';
export { download, upload } from '@sshwire/sftp/node';
export { DEFAULT_ALGORITHMS, fetchHostKeys } from '@sshwire/transport';
