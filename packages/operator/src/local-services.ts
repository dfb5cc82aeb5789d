import { loadSettings } from "@coursegit/gate/process/settings-file";
import { openServices, type Services } from "@coursegit/gate/services";

/** For a command that runs on the server, and works on the database and the repositories itself. */
export async function withServices<T>(
  settingsFile: string | undefined,
  work: (services: Services) => Promise<T>,
): Promise<T> {
  const report = (fields: object, message: string): void =>
    console.error(`coursegit: ${message} ${JSON.stringify(fields)}`);
  const services = openServices(loadSettings(settingsFile), { info() {}, warn: report, error: report });
  return work(services).finally(() => services.close());
}
