// Posts JSON to a Restate cluster, and moves on to the next node when one does not answer.
import http from "node:http";
import https from "node:https";
import { text as readText } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../../support/values.js";
import { DurableError } from "../errors.js";
import { retryDelayMs } from "../limits.js";

const MAX_SOCKETS = 256;
const ATTEMPT_TIMEOUT_MS = 10_000;
const LONGEST_RETRY_MS = 1000;

type Headers = Readonly<Record<string, string>>;

const isTransient = (status: number) => status >= 500 || status === 408 || status === 429;

export class ClusterClient {
  private readonly agents = {
    http: new http.Agent({ keepAlive: true, maxSockets: MAX_SOCKETS }),
    https: new https.Agent({ keepAlive: true, maxSockets: MAX_SOCKETS }),
  };
  /** The node that is tried first. */
  private current = 0;

  constructor(
    private readonly nodes: readonly string[],
    private readonly headers: Headers,
    /** For how long a failing request is tried again. */
    private readonly patienceMs: number,
  ) {}

  /** The request must be idempotent, since it may arrive more than once. */
  async post(path: string, message: unknown, headers: Headers = {}): Promise<unknown> {
    const body = JSON.stringify(message);
    let giveUpAt: number | undefined;
    for (let failures = 1; ; failures++) {
      const index = this.current;
      const node = this.nodes[index]!;
      const { status, text, cause } = await this.attempt(node + path, body, headers).then(
        (response) => ({ ...response, cause: undefined }),
        (error: unknown) => ({ status: undefined, text: messageOf(error), cause: error }),
      );
      if (status !== undefined && status < 300) return JSON.parse(text);

      giveUpAt ??= performance.now() + this.patienceMs;
      if ((status !== undefined && !isTransient(status)) || performance.now() >= giveUpAt) {
        const problem = status === undefined ? "cannot be reached" : `answered ${status}`;
        throw new DurableError("store-failed", `Restate at ${new URL(node).origin} ${problem}: ${text}`, {
          cause,
        });
      }
      // Other requests may have moved on already.
      if (this.current === index) this.current = (index + 1) % this.nodes.length;
      await sleep(Math.min(retryDelayMs(failures), LONGEST_RETRY_MS));
    }
  }

  close(): void {
    for (const agent of Object.values(this.agents)) agent.destroy();
  }

  private async attempt(
    url: string,
    body: string,
    headers: Headers,
  ): Promise<{ status: number; text: string }> {
    const isSecure = url.startsWith("https:");
    const response = await new Promise<http.IncomingMessage>((resolve, reject) => {
      const request = (isSecure ? https : http).request(url, {
        method: "POST",
        agent: isSecure ? this.agents.https : this.agents.http,
        headers: { ...this.headers, ...headers, "content-type": "application/json" },
        timeout: ATTEMPT_TIMEOUT_MS,
      });
      request.on("timeout", () =>
        request.destroy(new Error(`no answer within ${ATTEMPT_TIMEOUT_MS / 1000} s`)),
      );
      request.on("response", resolve).on("error", reject).end(body);
    });
    return { status: response.statusCode!, text: await readText(response) };
  }
}
