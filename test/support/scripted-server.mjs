// An SSH server that does what a test tells it, in memory. It shares no code with the client, and is plain JavaScript for the fuzzer.
import * as crypto from 'node:crypto';

export const join = (...parts) =>
  Buffer.concat(parts.map((part) => Buffer.from(typeof part === 'number' ? [part] : part)));
export const u32 = (value) => Buffer.from(value.toString(16).padStart(8, '0'), 'hex');
export const str = (...parts) => join(u32(join(...parts).length), ...parts);
const sha256 = (...parts) =>
  crypto
    .createHash('sha256')
    .update(join(...parts))
    .digest();
const rawOf = (key) => key.export({ format: 'der', type: 'spki' }).subarray(-32);
const hexOf = (bytes) =>
  bytes
    .toString('hex')
    .replace(/^(?:00)+/, '')
    .replace(/^[89a-f]/, '00$&');

export const STRICT = 'curve25519-sha256,kex-strict-s-v00@openssh.com';

export function newHostKey() {
  const { publicKey, privateKey } = crypto.generateKeyPairSync('ed25519');
  return {
    blob: join(str('ssh-ed25519'), str(rawOf(publicKey))),
    sign: (data) => join(str('ssh-ed25519'), str(crypto.sign(null, data, privateKey))),
  };
}

export function kexInit({
  kex = STRICT,
  hostKey = 'ssh-ed25519',
  cipher = 'aes128-gcm@openssh.com',
  mac = '',
  guess = 0,
} = {}) {
  const lists = [kex, hostKey, cipher, cipher, mac, mac, 'none', 'none', '', ''];
  return join(20, Buffer.alloc(16), ...lists.map((list) => str(list)), guess, u32(0));
}

export function inTheClear(payload) {
  const padding = 4 + ((8 - ((payload.length + 9) % 8)) % 8);
  return str(padding, payload, Buffer.alloc(padding));
}

function nextIv(keys) {
  const iv = Buffer.from(keys.iv);
  keys.iv.writeBigUInt64BE(BigInt.asUintN(64, iv.readBigUInt64BE(4) + 1n), 4);
  return iv;
}

export class ScriptedServer {
  version = 'SSH-2.0-scripted';
  hostKey = newHostKey();
  /** Set it to `false` to take no more of the client's bytes. */
  isReading = true;
  isClosed = false;
  #input = Buffer.alloc(0);
  #wake = () => {};
  #output;
  #sending;
  #receiving;

  /** What the client is given. */
  stream = {
    readable: new ReadableStream({
      start: (controller) => {
        this.#output = controller;
      },
      cancel: () => {
        this.isClosed = true;
        this.#wake();
      },
    }),
    writable: new WritableStream({
      write: (bytes) => {
        if (!this.isReading) return new Promise(() => {});
        this.#input = join(this.#input, bytes);
        return this.#wake();
      },
    }),
  };

  write(bytes) {
    if (!this.isClosed) this.#output.enqueue(Buffer.from(bytes));
  }

  hangUp() {
    if (!this.isClosed) this.#output.close();
    this.isClosed = true;
  }

  seal(payload) {
    if (!this.#sending) return inTheClear(payload);
    const padding = 4 + ((16 - ((payload.length + 5) % 16)) % 16);
    const body = join(padding, payload, Buffer.alloc(padding));
    const cipher = crypto
      .createCipheriv('aes-128-gcm', this.#sending.key, nextIv(this.#sending))
      .setAAD(u32(body.length));
    return join(u32(body.length), cipher.update(body), cipher.final(), cipher.getAuthTag());
  }

  send(...parts) {
    this.write(this.seal(join(...parts)));
  }

  async #take(length) {
    while (this.#input.length < length) {
      if (this.isClosed) throw new Error('the client has hung up');
      await new Promise((resolve) => {
        this.#wake = resolve;
      });
    }
    const taken = this.#input.subarray(0, length);
    this.#input = this.#input.subarray(length);
    return taken;
  }

  /** The client's next payload. */
  async next() {
    const head = await this.#take(4);
    let body = await this.#take(head.readUInt32BE());
    if (this.#receiving) {
      const decipher = crypto
        .createDecipheriv('aes-128-gcm', this.#receiving.key, nextIv(this.#receiving))
        .setAAD(head);
      body = join(decipher.setAuthTag(await this.#take(16)).update(body), decipher.final());
    }
    return body.subarray(1, -body[0]);
  }

  async until(message) {
    for (;;) {
      const payload = await this.next();
      if (payload[0] === message) return payload;
    }
  }

  /** The numbers of all that the client has sent and no one has read. */
  async unread() {
    await new Promise((resolve) => setTimeout(resolve, 20));
    const messages = [];
    while (this.#input.length > 0) messages.push((await this.next())[0]);
    return messages;
  }

  async greet() {
    this.write(`${this.version}\r\n`);
    let line = '';
    while (!line.endsWith('\r\n')) line += await this.#take(1);
    this.clientVersion = line.trimEnd();
  }

  /** `afterOffer` and `beforeKeys` are the places for a message that does not belong. */
  async exchange({ offer = kexInit(), hostKey = this.hostKey, afterOffer, beforeKeys } = {}) {
    this.send(offer);
    afterOffer?.();
    const theirOffer = await this.until(20);
    const theirs = (await this.until(30)).subarray(5);
    const { publicKey, privateKey } = crypto.generateKeyPairSync('x25519');
    const peer = crypto.createPublicKey({
      key: { kty: 'OKP', crv: 'X25519', x: theirs.toString('base64url') },
      format: 'jwk',
    });
    const secret = str(Buffer.from(hexOf(crypto.diffieHellman({ privateKey, publicKey: peer })), 'hex'));
    const hashed = [this.clientVersion, this.version, theirOffer, offer, hostKey.blob, theirs, rawOf(publicKey)];
    const hash = sha256(...hashed.map((part) => str(part)), secret);
    this.sessionId ??= hash;
    const derive = (letter, length) => sha256(secret, hash, letter, this.sessionId).subarray(0, length);
    this.send(31, str(hostKey.blob), str(rawOf(publicKey)), str(hostKey.sign(hash)));
    beforeKeys?.();
    this.send(21);
    this.#sending = { iv: derive('B', 12), key: derive('D', 16) };
    await this.until(21);
    this.#receiving = { iv: derive('A', 12), key: derive('C', 16) };
  }

  /** Up to the client's first login request, which it returns. */
  async startLogin(options) {
    await this.greet();
    await this.exchange(options);
    await this.until(5);
    this.send(6, str('ssh-userauth'));
    return this.until(50);
  }

  async letIn(options) {
    await this.startLogin(options);
    this.send(52);
  }

  /** Confirms the next channel, and returns the client's number for it and its window. */
  async confirm({ window = 2 ** 21, maxPacket = 32_768 } = {}) {
    const open = await this.until(90);
    const fields = open.subarray(5 + open.readUInt32BE(1));
    const channel = fields.subarray(0, 4);
    this.send(91, channel, channel, u32(window), u32(maxPacket));
    return { channel, window: fields.readUInt32BE(4) };
  }

  async startCommand(sizes) {
    const opened = await this.confirm(sizes);
    await this.until(98);
    this.send(99, opened.channel);
    return opened;
  }
}
