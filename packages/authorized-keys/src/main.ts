import { runAsCli } from "@coursegit/gate/launcher/handler";
import { keysHandler } from "@coursegit/gate/launcher/keys";

export function main(settingsFile: string): Promise<void> {
  return runAsCli(keysHandler, settingsFile);
}
