import { refuseExtraArguments, throwInvalidArgument } from "../../support/arguments.js";
import { requireOptions } from "../../support/options.js";
import { isObject } from "../../support/values.js";
import { type Store, storeOf } from "../store.js";
import { openRestate, type Settings } from "./open.js";

/** What `restate` takes. */
type RestateOptions = {
  /** The URL of Restate's ingress. With one for each node, a call moves on to the next when a node is down. */
  readonly ingress: string | readonly string[];
  /** The URL of its admin API, or one for each node. If it is given, `durable` registers this process there. */
  readonly admin?: string | readonly string[] | undefined;
  /** The port on which this process listens for Restate. By default 9080. */
  readonly port?: number | undefined;
  /** The address on which it listens. By default `"127.0.0.1"`. */
  readonly host?: string | undefined;
  /** The URL at which Restate reaches this process, such as a load balancer's. By default that of `host` and `port`. */
  readonly url?: string | undefined;
  /** Sent with each call to the ingress and the admin API, such as `authorization`. */
  readonly headers?: Readonly<Record<string, string>> | undefined;
  /** Restate's public keys. If they are given, this process refuses calls that are not signed with one of them. */
  readonly identityKeys?: readonly string[] | undefined;
};

const OPTIONS = ["ingress", "admin", "port", "host", "url", "headers", "identityKeys"];

const isString = (value: unknown) => typeof value === "string";

function requireOption(isValid: boolean, option: string, wanted: string, got: unknown): void {
  if (!isValid) throwInvalidArgument(`restate(), for ${option},`, wanted, got);
}

function urlOf(option: string, url: unknown): string {
  const isValid = typeof url === "string" && /^https?:\/\//.test(url) && URL.canParse(url);
  requireOption(isValid, option, "an http or https URL", url);
  return (url as string).replace(/\/$/, "");
}

const urlsOf = (option: string, urls: unknown) =>
  (Array.isArray(urls) && urls.length > 0 ? (urls as unknown[]) : [urls]).map((url) => urlOf(option, url));

function settingsOf(options: RestateOptions): Settings {
  requireOptions("restate()", options, OPTIONS);
  const { ingress, admin, port = 9080, host = "127.0.0.1", url, headers = {}, identityKeys } = options;
  requireOption(Number.isInteger(port) && port >= 0 && port < 65_536, "port", "a port number", port);
  requireOption(isString(host) && host !== "", "host", "an address", host);
  requireOption(
    isObject(headers) && Object.values(headers).every(isString),
    "headers",
    "a record of strings",
    headers,
  );
  if (identityKeys !== undefined) {
    const isValid = Array.isArray(identityKeys) && identityKeys.length > 0 && identityKeys.every(isString);
    requireOption(isValid, "identityKeys", "a list of one or more keys", identityKeys);
  }
  return {
    ingress: urlsOf("ingress", ingress),
    admin: admin === undefined ? undefined : urlsOf("admin", admin),
    url: url === undefined ? undefined : urlOf("url", url),
    port,
    host,
    headers,
    identity: identityKeys && { identityKeys: [...identityKeys] },
  };
}

/**
 * A store on a Restate cluster, with a virtual object for each key. It needs the package `@restatedev/restate-sdk`,
 * and Node 22 or later.
 * @example const store = restate({ ingress: "http://127.0.0.1:8080", admin: "http://127.0.0.1:9070" });
 */
export function restate(options: RestateOptions): Store {
  refuseExtraArguments("restate()", arguments, 1);
  const settings = settingsOf(options);
  return storeOf((service) => openRestate(settings, service));
}
