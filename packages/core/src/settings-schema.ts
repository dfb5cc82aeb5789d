/** Every setting, with its default and its check. docs/operators/settings.md explains them to the operator. */

import * as z from "zod";
import { isClearTimeZone } from "./time.ts";
import { TRIGGERS } from "./triggers.ts";

/** These paths go into nginx, sshd, git and sh files, whose quoting rules all differ. */
export const SAFE_PATH = /^\/[^'"\\$`%*?[\]{}\p{Cc}]*[^'"\\$`%*?[\]{}\p{Cc}/]$/u;
export const SAFE_PATH_RULE = "must be an absolute path without a final slash, quotes, or any of \\ $ ` % * ? [ ] { }";

const path = z.string().regex(SAFE_PATH, SAFE_PATH_RULE);
const name = (fallback: string) =>
  z
    .string()
    .regex(/^\w[\w.-]*$/)
    .default(fallback);
const count = (fallback: number, max = Number.MAX_SAFE_INTEGER) => z.int().min(1).max(max).default(fallback);
const login = (user: string) => z.strictObject({ user: name(user), password: z.string().min(1) }).optional();
const tokenHash = z.string().regex(/^[0-9a-f]{64}$/, "must be the token's SHA-256, in lower-case hex");

export const settingsSchema = z.strictObject({
  database: z
    .strictObject({
      socket: path.optional(),
      /** `host` or `host:port`. */
      hosts: z.array(z.string().min(1)).min(1).optional(),
      /** File names. `ca` signs the server's certificate, and the other two are the client's own. */
      tls: z
        .strictObject({ ca: path, cert: path.optional(), key: path.optional() })
        .refine(({ cert, key }) => Boolean(cert) === Boolean(key), "needs both cert and key, or neither")
        .optional(),
      name: z.string().regex(/^\w+$/).default("coursegit"),
      user: name("coursegit"),
      password: z.string(),
      timeoutSeconds: count(10, 60),
      /** For sshd's key look-up, and for `coursegit migrate`. Without one, the service's own login serves. */
      keys: login("coursegit_keys"),
      migration: login("coursegit_migration"),
    })
    .refine(({ socket, hosts }) => Boolean(socket) !== Boolean(hosts), "needs either socket or hosts")
    .refine(({ socket, tls }) => !(socket && tls), "can have tls only with hosts, since a socket needs none"),
  /** Holds every repository, as `<id>.git`. */
  repoRoot: path.default("/var/lib/coursegit/repos"),
  /** Holds the rendered launcher, hooks and git configuration. */
  siteDir: path.default("/etc/coursegit"),
  /** Holds the service's sockets. */
  runDir: path
    .refine((dir) => Buffer.byteLength(dir) <= 80, "is too long for a socket's path")
    .default("/run/coursegit"),
  /** What clone URLs start with. */
  httpUrl: z
    .string()
    .regex(
      /^https?:\/\/([\w.-]+|\[[\da-f:]+\])(:\d+)?(\/[\w-][\w.-]*)*$/,
      "must be like https://git.uni.example or https://uni.example/git",
    ),
  sshUrl: z
    .string()
    .regex(/^ssh:\/\/[\w.-]+@([\w.-]+|\[[\da-f:]+\])(:\d+)?$/, "must be like ssh://git@git.uni.example"),
  /** SHA-256 of the admin token, in hex. */
  adminTokenHash: tokenHash,
  /** SHA-256 of a token that can read the metrics, and nothing else. */
  metricsTokenHash: tokenHash.optional(),
  /** The system accounts of sshd's key look-up and of nginx's workers. Each has a group of the same name. */
  accounts: z.strictObject({ keys: name("coursegit-keys"), nginx: name("www-data") }).prefault({}),
  /** For a server block of coursegit's own. */
  tls: z.strictObject({ certificate: path, key: path }).optional(),
  /** Addresses and networks of proxies in front of nginx, whose X-Forwarded-For header is believed. */
  trustedProxies: z
    .array(
      z.union([z.ipv4(), z.ipv6(), z.cidrv4(), z.cidrv6()], "must be an address or a network, such as 10.0.0.0/24"),
    )
    .default([]),
  /** Where nginx logs coursegit's requests. */
  accessLog: path.default("/var/log/nginx/coursegit.log"),
  /** Verifies passwords instead of the `users` table. */
  passwordUrl: z.url({ protocol: /^https?$/ }).optional(),
  dumbHttp: z.boolean().default(false),
  maxPushBytes: count(2_000_000_000),
  /** What an uploaded zip may unpack to. */
  maxUploadBytes: count(100_000_000),
  maxUploadFiles: count(1000, 100_000),
  /** How many git requests fcgiwrap serves at once. */
  gitWorkers: count(16, 1000),
  labTokenMinutes: count(240, 10_080),
  auditRetentionDays: count(365, 36_500),
  /** How long a deleted course, task or repository can be restored. */
  deletedRetentionDays: count(30, 36_500),
  triggers: z.partialRecord(z.enum(TRIGGERS), z.array(path)).default({}),
  triggerTimeoutSeconds: count(10, 60),
  /** The online judge that is told of pushes to its repositories, and the zone of the courses that it makes. */
  judge: z
    .strictObject({
      backendUrl: z.url({ protocol: /^https?$/ }),
      authorization: z.string().regex(/^[ -~]+$/, "must be one line of ASCII, as a header's value"),
      timezone: z
        .string()
        .max(64)
        .refine(isClearTimeZone, "must be an IANA name, such as Asia/Shanghai")
        .default("UTC"),
    })
    .optional(),
});
