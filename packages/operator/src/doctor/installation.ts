import type { Services } from "@coursegit/gate/services";

/** The server that the doctor examines. Every check is given this. */
export interface Installation extends Services {
  /** The local stack runs everything as one account, with one database user. */
  isLocal: boolean;
  /** The paths of these three files, if they are not the system's defaults. */
  settingsFile?: string;
  nginxConfig?: string;
  sshdConfig?: string;
}
