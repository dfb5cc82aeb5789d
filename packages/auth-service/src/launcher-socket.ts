/** Serves the launcher on a unix socket: one frame in, one reply out. A socket knows only its own handlers' verbs. */
import { createServer, type Server, type Socket } from "node:net";
import { MAX_FRAME_BYTES, type Verb } from "@coursegit/core/launcher-protocol";
import { answerFrame, type LauncherHandler } from "@coursegit/gate/launcher/handler";
import type { Services } from "@coursegit/gate/services";

const HEARTBEAT = 2000;
const IDLE_TIMEOUT = 30_000;

export function launcherServer(services: Services, handlers: LauncherHandler<Verb>[]): Server {
  async function reply(socket: Socket, frame: string): Promise<void> {
    const heartbeat = setInterval(() => socket.write("\n"), HEARTBEAT);
    let text: string | null = null;
    for (const handler of handlers) text ??= await answerFrame(services, handler, frame);
    clearInterval(heartbeat);
    socket.end(text ?? "");
  }

  return createServer({ allowHalfOpen: true }, (socket) => {
    const chunks: Buffer[] = [];
    let size = 0;
    socket.setTimeout(IDLE_TIMEOUT, () => socket.destroy());
    // The launcher has gone, and with it the one who could be told.
    socket.on("error", () => socket.destroy());
    socket.on("data", (chunk: Buffer) => {
      size += chunk.length;
      if (size > MAX_FRAME_BYTES) socket.destroy();
      else chunks.push(chunk);
    });
    socket.on("end", () => reply(socket, Buffer.concat(chunks).toString()));
  });
}
