/** Copies text, or selects it where the browser forbids that. It returns what to tell the user. */
export async function copyOrSelect(text: string, select: () => void): Promise<string> {
  try {
    await navigator.clipboard.writeText(text);
    return 'Copied';
  } catch {
    select();
    return 'The browser would not copy it, so it is selected instead';
  }
}
