import type { Transport } from "./facts.ts";

/** Where a request came from. */
export interface RequestOrigin {
  /** 32 random hex digits. It also identifies a push in the push record. */
  requestId: string;
  transport: Transport;
  address: string;
}
