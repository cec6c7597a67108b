// Serves the terminal page on loopback, and relays its WebSocket to one SSH server.
//
//   node examples/dist/terminal/server.js USER HOST PORT HOST_KEY_FINGERPRINT
import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { pipeline } from 'node:stream';
import { build } from 'esbuild';
import { createWebSocketStream, WebSocketServer } from 'ws';

const [user = '', host = '', port = '', fingerprint = ''] = process.argv.slice(2);
const escaped = (text: string): string => text.replace(/[&"<]/g, (character) => `&#${character.charCodeAt(0)};`);

const contents = "import './page.js'; import '@xterm/xterm/css/xterm.css';";
const { outputFiles } = await build({
  stdin: { contents, resolveDir: import.meta.dirname },
  bundle: true,
  write: false,
  outdir: '.',
});
const [script, style] = outputFiles.map(({ text }) => text);
const page = `<!doctype html><meta charset="utf-8"><title>Terminal</title><style>${style}</style>
<body data-user="${escaped(user)}" data-fingerprint="${escaped(fingerprint)}">
<p><button id="make-passkey">Make a passkey</button> <button id="log-in">Log in</button></p>
<p><output></output></p><main></main><script>${script}</script>`;

const server = createServer((_, response) => response.setHeader('content-type', 'text/html').end(page));
await once(server.listen(0, '127.0.0.1'), 'listening');
// Passkeys need a name, not an address.
const origin = `http://localhost:${Object(server.address()).port}`;

// The target is fixed, and only our own page may connect: otherwise any site could reach your network through the relay.
const relay = new WebSocketServer({ server, verifyClient: (request: { origin: string }) => request.origin === origin });
relay.on('connection', (socket) => {
  const stream = createWebSocketStream(socket);
  pipeline(stream, connect({ host, port: Number(port), noDelay: true }), stream, () => socket.terminate());
});
console.log(origin);
