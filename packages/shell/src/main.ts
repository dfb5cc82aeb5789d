import { runAsCli } from "@coursegit/operations/launcher/carrier";
import { shellHandler } from "@coursegit/operations/launcher/shell";

export function main(settingsFile: string): Promise<void> {
  return runAsCli(shellHandler, settingsFile);
}
