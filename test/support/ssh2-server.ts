// The root does not depend on ssh2, so this is the copy that the adapter uses.
import ssh2 from '../../packages/ssh2/node_modules/ssh2/lib/index.js';
import { fixture } from './fixtures.js';
import { listening } from './network.js';

/** An ssh2 server whose every command prints `in`. */
export function serveSsh(onAuthentication) {
  const server = new ssh2.Server({ hostKeys: [fixture('p256')] }, (connection, info) => {
    connection.on('error', () => {}).on('authentication', (context) => onAuthentication(context, connection, info));
    connection.on('session', (accept) =>
      accept().on('exec', (start) => {
        const stream = start();
        stream.write('in\n');
        stream.exit(0);
        stream.end();
      }),
    );
  });
  return listening(server);
}
