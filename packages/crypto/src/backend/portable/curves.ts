import type { EdDSA } from '@noble/curves/abstract/edwards.js';
import type { ECDSA } from '@noble/curves/abstract/weierstrass.js';
import { ed448 } from '@noble/curves/ed448.js';
import { ed25519 } from '@noble/curves/ed25519.js';
import { p256, p384, p521 } from '@noble/curves/nist.js';
import type { CurveName, EdwardsName } from '../../types.js';

export const NIST_CURVES: Readonly<Record<CurveName, ECDSA>> = { 'P-256': p256, 'P-384': p384, 'P-521': p521 };

export const EDWARDS_CURVES: Readonly<Record<EdwardsName, EdDSA>> = { Ed25519: ed25519, Ed448: ed448 };
