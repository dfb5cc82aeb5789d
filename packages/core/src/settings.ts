/** The settings after validation, and what follows from them. Only types are imported, so that no CLI loads zod. */
import type { output } from "zod";
import type { settingsSchema } from "./settings-schema.ts";

export type Settings = output<typeof settingsSchema>;
export type DatabaseSettings = Settings["database"];
export type DatabaseTls = NonNullable<DatabaseSettings["tls"]>;

/** The path under which nginx serves coursegit: empty, or like `/git`. */
export function urlPrefix({ httpUrl }: Pick<Settings, "httpUrl">): string {
  return new URL(httpUrl).pathname.replace(/\/$/, "");
}

/** Owns the repositories. The service, fcgiwrap and SSH sessions run as it. */
export function gitAccount({ sshUrl }: Pick<Settings, "sshUrl">): string {
  return new URL(sshUrl).username;
}

export function cloneUrls({ httpUrl, sshUrl }: Settings, path: string): { http: string; ssh: string } {
  return { http: `${httpUrl}/${path}.git`, ssh: `${sshUrl}/${path}.git` };
}

export function launcherPath({ siteDir }: Pick<Settings, "siteDir">): string {
  return `${siteDir}/launcher`;
}

/** Each audience has a folder of its own, whose owner and mode say who can connect. */
export function socketPaths({ runDir }: Pick<Settings, "runDir">) {
  return {
    auth: `${runDir}/nginx/auth.sock`,
    web: `${runDir}/nginx/web.sock`,
    fcgiwrap: `${runDir}/nginx/fcgiwrap.sock`,
    keys: `${runDir}/keys/keys.sock`,
    control: `${runDir}/git/control.sock`,
    status: `${runDir}/git/status.sock`,
  };
}
