const ESCAPE = '\x1b';
const CURSOR_KEY = new RegExp(`${ESCAPE}(?:\\[[0-?]*[ -/]*[@-~]|O.)`, 'g');

const eraseCharacter = (line: string): string => [...line].slice(0, -1).join('');
const eraseWord = (line: string): string => line.slice(0, line.trimEnd().lastIndexOf(' ') + 1);

const EDITS = new Map([
  ['\b', eraseCharacter],
  ['\x7f', eraseCharacter],
  ['\x17', eraseWord],
  ['\x15', () => ''],
]);

/** The text that some keystrokes leave. Other control keys are dropped: nobody could type them again on purpose. */
export function editLine(keys: string): string {
  let line = '';
  for (const key of keys.replace(CURSOR_KEY, '')) {
    line = EDITS.get(key)?.(line) ?? (key < ' ' && key !== '\t' ? line : line + key);
  }
  return line;
}
