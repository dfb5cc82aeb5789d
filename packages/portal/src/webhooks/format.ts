import type { RecordedPush } from "@coursegit/gate/record/push-record.queries";
import type { Services } from "@coursegit/gate/services";
import type { DueDelivery } from "./delivery-queue.queries.ts";
import type { Message, Outcome } from "./post.ts";

/**
 * Why a delivery was given up without a request. The doctor recognizes these texts in stored rows, so do not reword
 * them.
 */
export const NOT_SENT = {
  pushForgotten: "its push is no longer in the record",
  repositoryDeleted: "its repository is deleted",
  judgeUnset: "the setting judge is gone",
};

/**
 * What one kind of receiver is sent, and whether a failed delivery may be repeated. There are two: signed-json.ts and
 * judge-submission.ts.
 */
export interface DeliveryFormat {
  /** The request to send, or a text from `NOT_SENT` that says why there is none. */
  message(
    services: Services,
    delivery: Pick<DueDelivery, "uid" | "webhook"> & { push: RecordedPush },
  ): Promise<(Message & { url: string }) | string>;
  /** Asked after each attempt that was not accepted, and after one that a crash cut short. */
  retries(outcome: Outcome): boolean;
}
