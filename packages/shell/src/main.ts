import { runAsCli } from "@coursegit/gate/launcher/carrier";
import { shellHandler } from "@coursegit/gate/launcher/shell";

export function main(settingsFile: string): Promise<void> {
  return runAsCli(shellHandler, settingsFile);
}
