packages:
  - packages/*
  - apps/*

# Their binaries arrive as optional dependencies, so no install script has to run.
ignoredBuiltDependencies:
  - esbuild

updateNotifier: false

# .npmrc silences npm's banner; pnpm should still report.
loglevel: info
