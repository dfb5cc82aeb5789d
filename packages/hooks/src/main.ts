import { runAsCli } from "@coursegit/operations/launcher/carrier";
import { hooksHandler } from "@coursegit/operations/launcher/hooks";

export function main(settingsFile: string): Promise<void> {
  return runAsCli(hooksHandler, settingsFile);
}
