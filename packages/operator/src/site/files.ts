/** What `siteDir` holds. Rendering writes these files, and the doctor compares with them. */
import { gitAccount, type Settings } from "@coursegit/core/settings";
import { HOOKS } from "@coursegit/gate/access/git-environment";
import { fill } from "./templates.ts";
import { siteValues } from "./values.ts";

export interface SiteFile {
  /** Within `siteDir`. */
  name: string;
  text: string;
  mode: number;
  /** The one account, besides root, that may read a file with secrets. */
  reader?: string;
}

const UNITS = [
  "coursegit.service",
  "coursegit-fcgiwrap.service",
  "coursegit-upkeep.service",
  "coursegit-fcgiwrap.socket",
  "coursegit-upkeep.timer",
];

function filler(settings: Settings): (name: string, template: string, mode?: number) => SiteFile {
  const values = siteValues(settings);
  return (name, template, mode = 0o644) => ({ name, text: fill(template, values), mode });
}

/** What nginx, sshd and git read, in the local stack and in production alike. */
export function sharedFiles(settings: Settings): SiteFile[] {
  const file = filler(settings);
  const { keys, migration: _, ...database } = settings.database;
  const json = (name: string, content: object, reader: string): SiteFile => {
    return { name, text: `${JSON.stringify(content, null, 2)}\n`, mode: 0o600, reader };
  };
  return [
    // sshd and git give the CLIs no environment, and validating would slow each start. So they get the finished settings.
    json("git.json", { ...settings, database }, gitAccount(settings)),
    json("keys.json", { database: { ...database, ...keys }, siteDir: settings.siteDir }, settings.accounts.keys),
    file("gitconfig", "infra/gitconfig"),
    ...["launcher", ...HOOKS.map((hook) => `hooks/${hook}`)].map((name) => file(name, "sshd/launcher.sh", 0o755)),
    file("sshd.conf", "sshd/coursegit.conf"),
    file("sshd-penalties.conf", "sshd/penalties.conf"),
    ...["upstreams", "isolation", "locations"].map((name) => file(`nginx-${name}.conf`, `nginx/${name}.conf`)),
  ];
}

export function productionFiles(settings: Settings): SiteFile[] {
  const file = filler(settings);
  return [
    ...sharedFiles(settings),
    ...(settings.tls ? [file("nginx-site.conf", "nginx/site.conf")] : []),
    ...UNITS.map((unit) => file(`systemd/${unit}`, `infra/systemd/${unit}`)),
    file("tmpfiles.conf", "infra/tmpfiles.conf"),
    file("sql/users.sql", "infra/sql/users.sql", 0o600),
    file("sql/keys.sql", "infra/sql/keys.sql"),
    file("sql/backend.sql", "infra/sql/backend.sql"),
  ];
}
