/** Makes a table's definition, as MySQL or MariaDB prints it, fit for the other. */

/** Quoted text and names, which must stay as they are. */
const QUOTED = /'(?:[^'\\]|\\.|'')*'|`(?:[^`]|``)*`/.source;
/** A call whose arguments may hold calls of their own, one level deep. */
const CALL = `\\w+\\((?:${QUOTED}|[^'\`()]|\\((?:${QUOTED}|[^'\`()])*\\))*\\)`;

/** `collations` are those that the server has. */
export function adaptDefinition(definition: string, collations: Set<string>): string {
  return withKnownCollations(withBracketedDefaults(withPlainStrings(definition)), collations);
}

/** MySQL prints `_utf8mb4'it\'s'`. MariaDB loses the escape of a string that names its character set. */
function withPlainStrings(definition: string): string {
  const strings = new RegExp(`\\b_utf8mb4(${QUOTED})|${QUOTED}`, "g");
  return definition.replace(strings, (whole, text?: string) => (text?.includes("\\") ? text : whole));
}

/** MariaDB prints `DEFAULT utc_timestamp(3)`. MySQL takes a function there only in brackets, and MariaDB takes both. */
function withBracketedDefaults(definition: string): string {
  const defaults = new RegExp(`${QUOTED}| DEFAULT (?!current_timestamp\\()(${CALL})`, "gi");
  const bracketed = definition.replace(defaults, (whole, call) => (call ? ` DEFAULT (${call})` : whole));
  // The same holds for any default of a text or blob column.
  const ofLongColumn = new RegExp(`^( +\`[^\`]+\` \\w*(?:text|blob)\\b[^'\\n]* DEFAULT )(${QUOTED})`, "gm");
  return bracketed.replace(ofLongColumn, "$1($2)");
}

/**
 * MySQL and MariaDB each have collations that the other lacks, their defaults among them. Such a one is replaced with
 * the nearest that both have.
 */
function withKnownCollations(definition: string, known: Set<string>): string {
  return definition.replace(new RegExp(`${QUOTED}|(COLLATE[ =])(\\w+)`, "g"), (whole, keyword, name: string) => {
    if (!keyword || known.has(name)) return whole;
    const [characterSet] = name.split("_");
    return `${keyword}${characterSet}_${name.endsWith("_ci") ? "unicode_520_ci" : "bin"}`;
  });
}
