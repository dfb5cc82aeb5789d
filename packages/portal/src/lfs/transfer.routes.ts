import { throwRefusal } from "@coursegit/core/refusal";
import type { Services } from "@coursegit/gate/services";
import { answerBatch } from "./batch.ts";
import { downloadObject } from "./download.ts";
import { type LfsApp, lfsJson, readLfsBody } from "./requests.ts";
import { Batch, NamedObject } from "./transfer.shapes.ts";
import { uploadObject, verifyObject } from "./upload.ts";

const OBJECT = "/objects/:oid{[0-9a-f]{64}}";

export function transferRoutes(app: LfsApp, services: Services): void {
  app.post("/objects/batch", async (c) => {
    const objects = await answerBatch(services, c.var.lfs, await readLfsBody(c, Batch));
    return lfsJson({ transfer: "basic", hash_algo: "sha256", objects });
  });

  app.get(OBJECT, (c) => downloadObject(services, c.var.lfs, c.req.param("oid")));

  app.put(OBJECT, async (c) => {
    // The batch's answer puts the size into the address, because a proxy may drop Content-Length.
    const size = c.req.query("size") ?? c.req.header("content-length") ?? "";
    if (!/^\d{1,15}$/.test(size)) {
      throwRefusal("invalid", "This upload does not say its size.", "Use the address that the batch API gave.");
    }
    // Node's own stream, which reads no faster than the disk writes. It must outlive a refusal, which needs its socket.
    const bytes = c.env.incoming.iterator({ destroyOnReturn: false });
    await uploadObject(services, c.var.lfs, { oid: c.req.param("oid"), size: Number(size) }, bytes);
    return lfsJson({});
  });

  app.post("/objects/verify", async (c) => {
    await verifyObject(services, c.var.lfs, await readLfsBody(c, NamedObject));
    return lfsJson({});
  });
}
