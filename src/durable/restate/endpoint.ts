// The HTTP/2 server through which Restate calls this process's handlers.
import { once } from "node:events";
import { createServer, type Http2Session } from "node:http2";
import type { AddressInfo } from "node:net";
import type * as Sdk from "@restatedev/restate-sdk";
import { messageOf } from "../../support/values.js";
import { DurableError } from "../errors.js";
import { CLOSE_GRACE_MS } from "../limits.js";
import { Tasks } from "../tasks.js";

export interface Endpoint {
  readonly url: string;
  close(): Promise<void>;
}

export async function serve(
  sdk: typeof Sdk,
  options: Sdk.EndpointOptions,
  host: string,
  port: number,
): Promise<Endpoint> {
  // By default the SDK logs every call, each failed sink that `onError` has heard of, and each call cut off by `close`.
  const logger: Sdk.LoggerTransport = ({ level, replaying }, ...message) => {
    if (String(level) === "error" && !replaying && server.listening)
      console.error("molholes: Restate's SDK:", ...message);
  };
  const server = createServer(sdk.createEndpointHandler({ ...options, logger }));
  const sessions = new Set<Http2Session>();
  const connections = new Tasks();
  server.on("session", (session) => {
    sessions.add(session);
    void connections
      .track(new Promise((resolve) => session.once("close", resolve)))
      .then(() => sessions.delete(session));
  });
  try {
    await once(server.listen(port, host), "listening");
  } catch (cause) {
    const message = `restate() cannot listen on port ${port} of ${host}: give each durable() a port of its own (${messageOf(cause)})`;
    throw new DurableError("store-failed", message, { cause });
  }
  return {
    url: `http://${host.includes(":") ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    /** Restate retries the calls that are cut off, once a process is listening again. */
    async close() {
      server.close();
      for (const session of sessions) session.close();
      await connections.idle(CLOSE_GRACE_MS);
      for (const session of sessions) session.destroy();
    },
  };
}
