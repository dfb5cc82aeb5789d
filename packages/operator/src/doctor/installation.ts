import type { Services } from "@coursegit/gate/services";

export interface Installation extends Services {
  /** The local stack runs everything as one account, with one database user. */
  isLocal: boolean;
  /** Where they are not the system's default. */
  settingsFile?: string;
  nginxConfig?: string;
  sshdConfig?: string;
}
