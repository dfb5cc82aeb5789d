import type { RecordedPush } from "@coursegit/gate/record/push-record.queries";
import type { Services } from "@coursegit/gate/services";
import type { DueDelivery } from "./delivery-queue.queries.ts";
import type { Message, Outcome } from "./post.ts";

/** Why a delivery was given up without a request. The doctor reads these back. */
export const NOT_SENT = {
  pushForgotten: "its push is no longer in the record",
  repositoryDeleted: "its repository is deleted",
  judgeUnset: "the setting judge is gone",
};

/** What a kind of receiver is sent, and when it may be sent again. The queue knows neither. */
export interface DeliveryFormat {
  /** A string says why there is nothing to send. */
  message(
    services: Services,
    delivery: Pick<DueDelivery, "uid" | "webhook"> & { push: RecordedPush },
  ): Promise<(Message & { url: string }) | string>;
  /** Asked after each attempt that was not accepted, and after one that a crash cut short. */
  retries(outcome: Outcome): boolean;
}
