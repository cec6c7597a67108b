// Passes connections on to a loopback port, with a delay each way: node relay.js PORT MILLISECONDS. It prints its own port.
import { connect, createServer, type Socket } from 'node:net';

const [target = 0, delay = 0] = process.argv.slice(2).map(Number);
const options = { allowHalfOpen: true, noDelay: true };

function pass(from: Socket, to: Socket): void {
  from.on('data', (chunk) => setTimeout(() => to.write(chunk), delay));
  from.on('end', () => setTimeout(() => to.end(), delay)).on('error', () => to.destroy());
}

const server = createServer(options, (near) => {
  const far = connect({ ...options, host: '127.0.0.1', port: target });
  pass(near, far);
  pass(far, near);
}).listen(0, '127.0.0.1', () => console.log(Object(server.address()).port));
