// An import statement would also load every lazy part that these modules export, which takes as long as all our code.
export const crypto: typeof import('node:crypto') = process.getBuiltinModule('node:crypto');
export const util: typeof import('node:util') = process.getBuiltinModule('node:util');
