/// <reference lib="dom" />
// A terminal that logs in with a passkey. SSH runs in the page, so the relay sees only encrypted bytes.
import { fromWebSocket, openClient } from '@sshwire/client';
import { matchesFingerprint } from '@sshwire/keys';
import { createPasskey, signerFromPasskey } from '@sshwire/keys/passkey';
import { Terminal } from '@xterm/xterm';

const { user = '', fingerprint = '' } = document.body.dataset;
const terminal = new Terminal({ convertEol: true });
terminal.open(document.querySelector('main') ?? document.body);

async function makePasskey(): Promise<void> {
  localStorage.passkey ??= JSON.stringify(await createPasskey({ userName: user }));
  const line = `Add this line to authorized_keys: ${JSON.parse(localStorage.passkey).publicKey}`;
  document.querySelector('output')?.replaceChildren(line);
}

async function logIn(): Promise<void> {
  if (!localStorage.passkey) throw new Error('Make a passkey first.');
  const signers = [signerFromPasskey(JSON.parse(localStorage.passkey))];
  const client = await openClient(fromWebSocket(new WebSocket(`ws://${location.host}/`)), {
    user,
    signers,
    verifyHost: (key) => matchesFingerprint(key, fingerprint),
    onBanner: (text) => terminal.write(text),
  });
  try {
    const shell = await client.shell({ pty: { columns: terminal.cols, rows: terminal.rows } });
    const input = shell.stdin.getWriter();
    const typing = terminal.onData((text) => void input.write(text).catch(() => {}));
    terminal.focus();
    const screen = new WritableStream<Uint8Array>({
      write: (bytes) => new Promise((done) => terminal.write(bytes, done)),
    });
    await shell.stdout.pipeTo(screen).finally(() => typing.dispose());
    terminal.writeln(`The shell ended with status ${(await shell.exited).exitCode}.`);
  } finally {
    await client.close();
  }
}

for (const [id, action] of Object.entries({ 'make-passkey': makePasskey, 'log-in': logIn }))
  document
    .getElementById(id)
    ?.addEventListener('click', () => action().catch((error) => terminal.writeln(error.message)));
