packages:
  - packages/*
  - apps/*
  - bench
  - examples

# Each works without its install script, so none has to run.
ignoredBuiltDependencies:
  - cpu-features
  - esbuild
  - ssh2

updateNotifier: false

# .npmrc silences npm's banner; pnpm should still report.
loglevel: info
