import { runAsCli } from "@coursegit/operations/launcher/carrier";
import { keysHandler } from "@coursegit/operations/launcher/keys";

export function main(settingsFile: string): Promise<void> {
  return runAsCli(keysHandler, settingsFile);
}
