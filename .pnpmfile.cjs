// How a package.json in a tarball differs from the one here.
const { spawnSync } = require('node:child_process');
const { relative, resolve, sep } = require('node:path');

/** The address of the git remote, without any password. Nothing for a remote on this machine. */
function remoteAddress() {
  const { stdout } = spawnSync('git', ['remote', 'get-url', 'origin'], { cwd: __dirname, encoding: 'utf8' });
  const [, host, path] =
    /^(?:(?:https?|ssh):\/\/(?:[^/]*@)?|[^/]+@)([\w.-]+)(?::\d+\/|[:/])(.+?)(?:\.git)?\/?\s*$/.exec(stdout ?? '') ?? [];
  return host && `git+https://${host}/${path}.git`;
}

function beforePacking(manifest, folder) {
  // The root is packed only to install the command from git.
  if (manifest.private) return manifest;
  const url = remoteAddress();
  const directory = relative(__dirname, resolve(folder)).replaceAll(sep, '/');
  return {
    ...manifest,
    ...(url && { repository: { type: 'git', url, directory } }),
    // The CLI bundles the libraries. It lists them with exact versions only so that changesets releases it with each of them.
    ...(manifest.name === '@sshwire/cli' && { dependencies: undefined }),
  };
}

module.exports = { hooks: { beforePacking } };
