import {
  formatAuthorizedKey,
  formatAuthorizedKeys,
  parseAllowedSigners,
  parseAuthorizedKey,
  parseAuthorizedKeys,
  verifyAuthorizedKey,
} from '@sshwire/trust';
import { encodeText } from '@sshwire/wire/bytes';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bytesOf } from '#test/bytes';
import { codeOf, errorOf, verdictOf } from '#test/errors';
import { issue, lineOf, publicKeyOf } from '#test/issuing';

const key = publicKeyOf('ed25519');
const line = lineOf('ed25519');

describe('reading', () => {
  it('types every option, and writes them back to the same effect', () => {
    const entry = parseAuthorizedKey(
      'pty,RESTRICT,user-rc,,no-touch-required,verify-required,cert-authority,command="echo \\"a b\\" \\n",from="!a,b",principals="x,y",' +
        'expiry-time="20300101Z",expiry-time="20290101Z",environment="A=1=2",environment="A=3",environment="__proto__=4",' +
        `permitopen="[::1]:22",permitopen="h/*",permitlisten="8080",tunnel="any",tunnel="3" ${line}`,
    );
    expect(entry.comment).toBe('ed25519@example.com');
    expect(entry.options).toEqual({
      restrict: true,
      userRc: true,
      touchRequired: false,
      verifyRequired: true,
      certAuthority: true,
      command: 'echo "a b" \\n',
      from: ['!a', 'b'],
      principals: ['x', 'y'],
      expiryTime: new Date('2029-01-01'),
      environment: { A: '1=2', ['__proto__']: '4' },
      permitOpen: [
        { host: '::1', port: 22 },
        { host: 'h', port: '*' },
      ],
      permitListen: [{ host: '*', port: 8080 }],
      tunnel: 3,
    });
    expect(parseAuthorizedKey(formatAuthorizedKey(entry))).toEqual(entry);
  });

  it('reports a bad line with its number, and reads the others', () => {
    const file = parseAuthorizedKeys(`# note\n${line}\nno-ptty ${line}\n\n  ${lineOf('rsa')}\r\n`);
    expect(file.entries.map((entry) => entry.line)).toEqual([2, 5]);
    expect(file.problems).toEqual([{ line: 3, code: 'malformed', message: expect.stringContaining('"no-ptty"') }]);
  });

  it.each([
    ['a byte-order mark', `\ufeff${line}`, /byte-order mark/],
    ['UTF-16', Buffer.from(`\ufeff${line}\n`, 'utf16le'), /UTF-16/],
    ['a wrapped key', line.replace(' ', '\n'), /wrapped/],
    ['a no-break space', line.replace(' ', '\u00a0'), /no-break space/],
    ['quotes', `"${line}"`, /in quotes/],
    ['curly quotes', `command=“ls” ${line}`, /curly/],
    ['CR line endings', `# note\r${line}\r`, /lone CR/],
  ])('does not revive a line with %s, and names the cause', (_, input, cause) => {
    const { entries, problems } = parseAuthorizedKeys(input);
    expect(entries).toEqual([]);
    expect(problems[0].message).toMatch(cause);
  });
});

describe('writing', () => {
  it('lets no value out of its quotes or its line', () => {
    const unit = fc.constantFrom('"', '\\', ',', ' ', '\n', '\r', '\0', '=', 'a', 'pty');
    fc.assert(
      fc.property(fc.string({ unit }), (value) => {
        const options = { restrict: true, command: value, environment: { A: value } };
        if (/[\n\r\0]|\\$/.test(value)) expect(codeOf(() => formatAuthorizedKey({ key, options }))).toBe('malformed');
        else expect(parseAuthorizedKey(formatAuthorizedKey({ key, options })).options).toEqual(options);
      }),
      { numRuns: 1000 },
    );
  });

  it.each([
    [{ noPty: true }, 'invalid-argument'],
    [{ pty: 'no' }, 'invalid-argument'],
    [{ from: ['a,*'] }, 'malformed'],
    [{ permitOpen: [] }, 'malformed'],
    [{ permitOpen: [{ host: 'h', port: 0 }] }, 'malformed'],
    [{ environment: { 'A=B': 'c' } }, 'malformed'],
  ])('refuses %j', (options, code) => {
    expect(codeOf(() => formatAuthorizedKey({ key, options }))).toBe(code);
  });

  it('refuses a restriction in the wrong place, and a change in place', () => {
    for (const entry of [
      { key, restrict: true },
      { key, options: new Map([['restrict', true]]) },
    ])
      expect(codeOf(() => formatAuthorizedKey(entry))).toBe('invalid-argument');
    expect(() => Object.assign(parseAuthorizedKeys(line).entries[0].options, { pty: false })).toThrow(TypeError);
  });

  it("adds another file's entries at the end, and keeps the LF before a last line that goes", () => {
    const file = parseAuthorizedKeys(`${lineOf('rsa')}\nno-pty ${line}`);
    expect(formatAuthorizedKeys({ ...file, entries: [...file.entries, ...parseAuthorizedKeys(line).entries] })).toBe(
      `${lineOf('rsa')}\nno-pty ${line}\n${line}\n`,
    );
    expect(formatAuthorizedKeys({ ...file, entries: file.entries.slice(0, 1) })).toBe(`${lineOf('rsa')}\n`);
  });

  it('keeps every line that is not edited byte for byte', () => {
    const kept = bytesOf('# caf', [0xe9], `\n\tNo-Pty  ${lineOf('rsa')} \r\nnonsense\n`);
    const file = parseAuthorizedKeys(bytesOf(kept, `${line}\n${lineOf('p256')}`));
    const [rsa, , p256] = file.entries;
    const entries = [rsa, { ...p256, options: { pty: false } }, { key: publicKeyOf('p384') }];
    expect(encodeText(formatAuthorizedKeys({ ...file, entries }))).toEqual(
      bytesOf(kept, `no-pty ${lineOf('p256')}\n${lineOf('p384')}\n`),
    );
  });
});

describe('verifying', () => {
  const verify = (text, login = {}) => verifyAuthorizedKey(parseAuthorizedKeys(text), { key, user: 'alice', ...login });

  it.each([
    [lineOf('rsa'), {}, 'untrusted'],
    [`expiry-time="20300101Z" ${line}`, { now: new Date('2030-01-01T00:00:00.999Z') }, 'accepted'],
    [`expiry-time="20300101Z" ${line}`, { now: new Date('2030-01-01T00:00:01Z') }, 'expired'],
    [`from="*" ${line}`, {}, 'wrong-source-address'],
    [`command="ls" ${line}\n${line}`, {}, 'unknown-critical-option'],
    [`verify-required ${line}`, { enforcedOptions: ['force-command'] }, 'unknown-critical-option'],
    [`from="*",no-pty ${line}\n${line}`, {}, 'wrong-source-address'],
    [`permitopen="h:ssh" ${line}\n${line}`, {}, 'unsupported'],
    [line, { isRevoked: {} }, 'invalid-argument'],
    [line, { isRevoked: () => true }, 'revoked'],
    [line, { isRevoked: async () => false }, 'invalid-argument'],
    [line, { key: undefined }, 'invalid-argument'],
    [lineOf('dsa'), { key: publicKeyOf('dsa') }, 'weak-algorithm'],
  ])('%#: gives its reason', (text, login, expected) => {
    expect(verdictOf(() => verify(text, login))).toBe(expected);
  });

  it('names the line that refused', () => {
    expect(errorOf(() => verify(`\nfrom="::1" ${line}`, { sourceAddress: '::2' })).line).toBe(2);
  });

  it.each([
    [true, true, false],
    [true, false, true],
    [false, true, true],
  ])('no-touch-required needs both sides: %s and %s', async (onLine, inCertificate, touchRequired) => {
    const certificate = await issue({ extensions: { 'no-touch-required': inCertificate } });
    expect(
      verify(`cert-authority${onLine ? ',no-touch-required' : ''} ${lineOf('ca')}`, { key: certificate }),
    ).toMatchObject({ touchRequired });
  });

  it('goes by the entries that it is given, not by an old index', () => {
    const file = parseAuthorizedKeys(line);
    expect(codeOf(() => verifyAuthorizedKey({ ...file, entries: [] }, { key }))).toBe('untrusted');
    for (const other of [line, parseAllowedSigners(`me ${line}`)])
      expect(codeOf(() => verifyAuthorizedKey(other, { key }))).toBe('invalid-argument');
  });
});
