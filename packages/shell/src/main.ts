import { runAsCli } from "@coursegit/gate/launcher/handler";
import { shellHandler } from "@coursegit/gate/launcher/shell";

export function main(settingsFile: string): Promise<void> {
  return runAsCli(shellHandler, settingsFile);
}
