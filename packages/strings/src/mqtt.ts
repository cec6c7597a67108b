import { type Codec, prefixed, rest, SshwireError, transform } from '@sshwire/wire';
import { encodeText } from '@sshwire/wire/bytes';
import { attempt, requireOptions } from '@sshwire/wire/support';
import { decodeUtf8, requireNone, requireUnicode, utf8Length } from './unicode.js';

export interface MqttStringOptions {
  /** Accept U+0001…U+001F, U+007F…U+009F and noncharacters, for which a receiver may close the connection. */
  readonly allowDiscouraged?: boolean | undefined;
}

const MAX_BYTES = 65_535;
const DISCOURAGED = /[\p{Cc}\p{Noncharacter_Code_Point}]/u;

/**
 * MQTT 5.0 §1.5.4: a two-byte length, then UTF-8. U+FEFF is data. More than 65,535 bytes are `limit-exceeded`. Ill-formed
 * text, U+0000 and, by default, controls and noncharacters are `malformed`, on reading and on writing.
 */
export function mqttString(options: MqttStringOptions = {}): Codec<string> {
  requireOptions(options);
  const read = (bytes: Uint8Array): string => validateMqttString(decodeUtf8(bytes), options);
  return prefixed(
    transform(rest, read, (text) => encodeText(validateMqttString(text, options))),
    16,
  );
}

/** Returns the text if `mqttString` would write it, and throws what that would throw, without encoding anything. */
export function validateMqttString(text: string, options: MqttStringOptions = {}): string {
  requireUnicode(text);
  const length = utf8Length(text);
  if (length > MAX_BYTES)
    throw new SshwireError('limit-exceeded', `an MQTT string holds ${MAX_BYTES} bytes, and this one needs ${length}`);
  if (requireOptions(options).allowDiscouraged !== true) {
    requireNone(DISCOURAGED, text, 'is a control or a noncharacter, which an MQTT receiver may refuse');
  }
  return text;
}

/** Whether `validateMqttString` would pass. Never fails. */
export function isMqttString(text: string, options?: MqttStringOptions): boolean {
  return !(attempt(() => validateMqttString(text, options)) instanceof SshwireError);
}
