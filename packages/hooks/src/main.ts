import { runAsCli } from "@coursegit/gate/launcher/handler";
import { hooksHandler } from "@coursegit/gate/launcher/hooks";

export function main(settingsFile: string): Promise<void> {
  return runAsCli(hooksHandler, settingsFile);
}
