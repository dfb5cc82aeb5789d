/** Joiners belong to many scripts and to emoji, so they stay where they follow such a character. */
const HIDDEN = /(?![\u200c\u200d])[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]|(?<![^\p{ASCII}\p{Cf}])[\u200c\u200d]/gu;

function spell(character: string): string {
  return `\u27e8U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0")}\u27e9`;
}

/** A name, with what would hide or reorder its characters spelt out, as in `⟨U+202E⟩`. */
export function visible(text: string, maxLength = 2000): string {
  return (text.length > maxLength ? `${text.slice(0, maxLength)}…` : text).replace(HIDDEN, spell);
}

/** The same for text of many lines, which keeps its tabs and line feeds. */
export function visibleLines(text: string): string {
  return text
    .replaceAll("\r\n", "\n")
    .replace(HIDDEN, (found) => (found === "\n" || found === "\t" ? found : spell(found)));
}
