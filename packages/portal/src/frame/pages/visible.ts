/** Shows invisible characters in users' text, so that nobody can disguise a name or hide code from its reader. */

/**
 * Control and format characters. The two zero-width joiners are left alone after a character that is not ASCII, because
 * emoji and many scripts need them.
 */
const HIDDEN = /(?![\u200c\u200d])[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]|(?<![^\p{ASCII}\p{Cf}])[\u200c\u200d]/gu;

function spell(character: string): string {
  return `\u27e8U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0")}\u27e9`;
}

/** One line of text, cut to `maxLength`, with each invisible character spelt out, as in `⟨U+202E⟩`. */
export function visible(text: string, maxLength = 2000): string {
  return (text.length > maxLength ? `${text.slice(0, maxLength)}…` : text).replace(HIDDEN, spell);
}

/** The same for text of many lines, which keeps its tabs and line feeds. */
export function visibleLines(text: string): string {
  return text
    .replaceAll("\r\n", "\n")
    .replace(HIDDEN, (found) => (found === "\n" || found === "\t" ? found : spell(found)));
}
