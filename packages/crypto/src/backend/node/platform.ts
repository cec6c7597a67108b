// An import statement would also load every lazy part that these modules export, which takes as long as all our code.
let loaded: typeof import('node:crypto') | undefined;

/** Loaded on first use, as parsing needs none of it. */
export function crypto(): typeof import('node:crypto') {
  loaded ??= process.getBuiltinModule('node:crypto');
  return loaded;
}

export const util: typeof import('node:util') = process.getBuiltinModule('node:util');
