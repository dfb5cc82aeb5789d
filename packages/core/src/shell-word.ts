/** The text as one word of a command that someone will paste into sh, bash or zsh. */
export function shellWord(text: string): string {
  return /^[\w@:./+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
