/** How a command ends when it cannot do its work. */

export const EXIT = { refused: 1, usage: 2, fault: 3, partial: 4, interrupted: 130 } as const;

/** The command line or the settings are wrong, and nothing was done. */
export class UsageError extends Error {
  override readonly name = "UsageError";
}
