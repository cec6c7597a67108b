import { locateTool } from './locate-tool.js';

const PACKAGES = {
  'ssh-keygen': 'openssh-client',
  sshd: 'openssh-server',
  'sftp-server': 'openssh-sftp-server',
  puttygen: 'putty-tools',
  openssl: 'openssl',
  git: 'git',
  chromium: 'chromium',
  dropbearconvert: 'dropbear-bin',
  dropbear: 'dropbear-bin',
  pageant: 'putty',
  'gpg-agent': 'gpg-agent',
  zsh: 'zsh',
  fish: 'fish',
  wat2wasm: 'wabt',
  script: 'bsdutils',
};

export default function announceMissingTools() {
  for (const [tool, debianPackage] of Object.entries(PACKAGES)) {
    if (!locateTool(tool))
      console.warn(`Skipping tests that need ${tool}: it is not installed (Debian: ${debianPackage}).`);
  }
}
