import { type Codec, decode, type Infer, rest, SshwireError, struct } from '@sshwire/wire';
import { toBigInt } from '@sshwire/wire/bytes';
import { integer, objectIdentifier, octetString, optional, sequence, smallInteger } from '@sshwire/wire/der';
import { CURVES, type Curve, coordinatesOf, uncompressPoint } from './curves.js';
import { isOdd } from './modular.js';
import type { CurveName } from './types.js';

/** SEC 1 §C.2, SpecifiedECDomain. */
const spelledOut = sequence(
  struct({
    version: smallInteger,
    field: sequence(struct({ type: objectIdentifier, prime: rest })),
    equation: sequence(struct({ a: octetString(rest), b: octetString(rest), seed: rest })),
    generator: octetString(rest),
    order: integer,
    cofactor: rest,
  }),
);

/** RFC 5480 ECParameters: a curve's name, or its numbers spelled out. Any but the three NIST curves is `unsupported`. */
export const curveParametersCodec: Codec<CurveName> = {
  read(reader) {
    const oid = optional(objectIdentifier).read(reader);
    const numbers = oid === undefined ? spelledOut.read(reader) : undefined;
    const match = Object.values(CURVES).find((curve) => (numbers ? describes(numbers, curve) : curve.oid === oid));
    if (match) return match.name;
    throw new SshwireError(
      'unsupported',
      `SSH does not use the curve ${oid ?? 'given here'}, only P-256, P-384 and P-521`,
    );
  },
  write: (writer, name) => objectIdentifier.write(writer, CURVES[name].oid),
};

function describes({ field, equation, generator, order }: Infer<typeof spelledOut>, curve: Curve): boolean {
  const hasSameNumbers =
    toBigInt(order) === curve.order &&
    toBigInt(decode(integer, field.prime)) === curve.p &&
    toBigInt(equation.a) === curve.p - 3n &&
    toBigInt(equation.b) === curve.b;
  if (!hasSameNumbers) return false;
  const { x, y } = coordinatesOf(uncompressPoint(curve.name, generator));
  return toBigInt(x) === curve.generatorX && isOdd(y) === curve.isGeneratorYOdd;
}
