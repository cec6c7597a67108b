export function examples(...commands: readonly string[]): string {
  return `\nExamples:\n${commands.map((command) => `  sshwire ${command}`).join('\n')}`;
}
