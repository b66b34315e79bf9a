import { randomUUID } from "node:crypto";
import { DurableError } from "../errors.js";
import { importPeer } from "../peers.js";
import type { KeyRequest, OpenStore, Service } from "../store.js";
import { Tasks } from "../tasks.js";
import { ClusterClient } from "./client.js";
import { serve } from "./endpoint.js";
import { virtualObjects } from "./objects.js";
import { type Answer, escapeName, instancesObject, parseError } from "./protocol.js";

/** Long enough for a cluster to replace a node that has failed. */
const INGRESS_PATIENCE_MS = 60_000;
const ADMIN_PATIENCE_MS = 3000;

/** The options of `restate`, checked and with their defaults. */
export interface Settings {
  readonly ingress: readonly string[];
  readonly admin: readonly string[] | undefined;
  readonly url: string | undefined;
  readonly port: number;
  readonly host: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly identity: { readonly identityKeys: string[] } | undefined;
}

async function loadSdk() {
  const sdk = await importPeer("restate()", "@restatedev/restate-sdk", import("@restatedev/restate-sdk"));
  // Without this function the SDK loads, but every call hangs.
  if ("withResolvers" in Promise) return sdk;
  const message = `restate() needs Node 22 or later, because Restate's SDK does, and this is Node ${process.versions.node}`;
  throw new DurableError("store-unavailable", message);
}

async function register(admin: ClusterClient, uri: string): Promise<void> {
  try {
    // `force` lets a restart take the same URL again.
    await admin.post("/deployments", { uri, force: true });
  } finally {
    admin.close();
  }
}

export async function openRestate(settings: Settings, service: Service): Promise<OpenStore> {
  const { admin, headers, host, port, identity } = settings;
  const sdk = await loadSdk();
  const inFlight = new Map<string, KeyRequest>();
  const endpoint = await serve(
    sdk,
    { services: virtualObjects(sdk, service, inFlight), ...identity },
    host,
    port,
  );
  try {
    if (admin)
      await register(new ClusterClient(admin, headers, ADMIN_PATIENCE_MS), settings.url ?? endpoint.url);
  } catch (error) {
    await endpoint.close();
    throw error;
  }

  const ingress = new ClusterClient(settings.ingress, headers, INGRESS_PATIENCE_MS);
  const calls = new Tasks();
  /** The last call of each key that has one in progress. Concurrent HTTP requests could arrive in any order. */
  const lastCalls = new Map<string, Promise<unknown>>();

  async function call(key: string, request: KeyRequest): Promise<string | undefined> {
    const path = `/${instancesObject(service.name)}/${escapeName(key)}/request`;
    inFlight.set(key, request);
    const posted = ingress.post(path, request, { "idempotency-key": randomUUID() });
    const { reply, error } = (await posted.finally(() => inFlight.delete(key))) as Answer;
    if (error) throw parseError(error);
    return reply;
  }

  return {
    request(key, request) {
      const start = () => call(key, request);
      const result = lastCalls.get(key)?.then(start, start) ?? start();
      const forget = () => lastCalls.get(key) === result && lastCalls.delete(key);
      lastCalls.set(key, result);
      result.then(forget, forget);
      return calls.track(result);
    },
    async close() {
      await calls.idle();
      ingress.close();
      await endpoint.close();
    },
  };
}
