import type { KdfDescription, PrivateKeyDescription } from '@sshwire/private-keys';

/** Above these, someone has raised a cost on purpose. */
const USUAL_COSTS: Readonly<Record<string, number>> = {
  rounds: 24,
  memory: 8192,
  passes: 64,
  iterations: 600_000,
  N: 16_384,
};

/** How a key that was written anew is less well protected than before, in sentences. */
export function lostProtection(before: PrivateKeyDescription, after: PrivateKeyDescription): string[] {
  if (!before.kdf) return [];
  if (!after.kdf) return ['The key is no longer encrypted'];
  const losesTag = before.cipher?.includes('@openssh.com') && !after.format.startsWith('ppk');
  return [
    ...(before.kdf.name === after.kdf.name
      ? lowerCosts(before.kdf, after.kdf)
      : weakerDerivation(before.kdf, after.kdf)),
    ...(losesTag
      ? [`The cipher changes from ${before.cipher} to ${after.cipher}, which does not detect tampering`]
      : []),
  ];
}

function lowerCosts(before: KdfDescription, after: KdfDescription): string[] {
  return Object.entries(after.parameters).flatMap(([cost, value]) =>
    value < (before.parameters[cost] ?? 0)
      ? `The key derivation's ${cost} went down from ${before.parameters[cost]} to ${value}`
      : [],
  );
}

function weakerDerivation(before: KdfDescription, after: KdfDescription): string[] {
  const change = `The key derivation changes from ${before.name} to ${after.name}`;
  if (resistance(after) < resistance(before))
    return [`${change}, which is weaker: an attacker can try passphrases faster`];
  const raised = Object.entries(before.parameters).find(
    ([cost, value]) => value > (USUAL_COSTS[cost] ?? Infinity) && value > (after.parameters[cost] ?? 0),
  );
  return raised ? [`${change} at its usual cost, which may be weaker than ${raised.join(' ')}`] : [];
}

/** A few hashes, many hashes, or work that a graphics card cannot speed up much. */
function resistance({ parameters }: KdfDescription): number {
  if (Object.keys(parameters).length === 0) return 0;
  return 'iterations' in parameters ? 1 : 2;
}
