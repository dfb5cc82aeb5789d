import type { Transport } from "./facts.ts";

/** Where a request came from. */
export interface RequestOrigin {
  /** Random, 32 hex digits. A push is known by it. */
  requestId: string;
  transport: Transport;
  address: string;
}
