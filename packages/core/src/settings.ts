/** The settings after validation. The `cli` package reads and checks the file. */

export const TRIGGERS = ["before-git", "before-refs", "after-push", "after-create"] as const;
export type Trigger = (typeof TRIGGERS)[number];

export interface DatabaseLogin {
  user: string;
  password: string;
}

/** File names. `ca` signs the server's certificate, and the other two are the client's own. */
export interface DatabaseTls {
  ca: string;
  cert?: string;
  key?: string;
}

export interface DatabaseSettings extends DatabaseLogin {
  socket?: string;
  /** `host` or `host:port`. */
  hosts?: string[];
  tls?: DatabaseTls;
  name: string;
  timeoutSeconds: number;
  /** For sshd's key look-up, and for `coursegit migrate`. Without one, the service's own login serves. */
  keys?: DatabaseLogin;
  migration?: DatabaseLogin;
}

export interface Settings {
  database: DatabaseSettings;
  /** Holds every repository, as `<id>.git`. */
  repoRoot: string;
  /** Holds the rendered launcher, hooks and git configuration. */
  siteDir: string;
  /** Holds the service's sockets. */
  runDir: string;
  /** What clone URLs start with. */
  httpUrl: string;
  sshUrl: string;
  /** SHA-256 of the admin token, in hex. */
  adminTokenHash: string;
  /** SHA-256 of a token that can read the metrics, and nothing else. */
  metricsTokenHash?: string;
  /** The system accounts of sshd's key look-up and of nginx's workers. Each has a group of the same name. */
  accounts: { keys: string; nginx: string };
  /** For a server block of coursegit's own. */
  tls?: { certificate: string; key: string };
  /** Addresses and networks of proxies in front of nginx, whose X-Forwarded-For header is believed. */
  trustedProxies: string[];
  /** Where nginx logs coursegit's requests. */
  accessLog: string;
  /** Verifies passwords instead of the `users` table. */
  passwordUrl?: string;
  dumbHttp: boolean;
  maxPushBytes: number;
  /** What an uploaded zip may unpack to. */
  maxUploadBytes: number;
  maxUploadFiles: number;
  /** How many git requests fcgiwrap serves at once. */
  gitWorkers: number;
  labTokenMinutes: number;
  auditRetentionDays: number;
  /** How long a deleted course, task or repository can be restored. */
  deletedRetentionDays: number;
  triggers: Partial<Record<Trigger, string[]>>;
  triggerTimeoutSeconds: number;
  /** The online judge that is told of pushes to its repositories, and the zone of the courses that it makes. */
  judge?: { backendUrl: string; authorization: string; timezone: string };
}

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
  };
}
