import { broken, type Check } from '../weakness.js';

export const badExponent: Check = ({ rsa }) => {
  if (rsa?.e === 1n) return broken('Its exponent is 1, so anyone can sign with it');
  return rsa && rsa.e % 2n === 0n ? broken('Its exponent is even, so it is no RSA key') : undefined;
};
