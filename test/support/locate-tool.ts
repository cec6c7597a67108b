import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

export function locateTool(name) {
  const folders = [
    ...(process.env.PATH ?? '').split(delimiter),
    '/usr/sbin',
    '/usr/lib/openssh',
    '/usr/libexec/openssh',
    '/usr/libexec',
  ];
  return folders.map((folder) => join(folder, name)).find((path) => existsSync(path));
}
