// Starts Restate servers for the tests. It refuses to, unless they cannot reach any network.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";

const binary = join(
  import.meta.dirname,
  `node_modules/@restatedev/restate-server-linux-${process.arch}/bin/restate-server`,
);

/** `devices` is the text of /proc/net/dev, which lists the devices of the reader's network namespace. */
export function requireIsolation(devices, environment) {
  const others = [...devices.matchAll(/^\s*(\S+):/gm)]
    .map(([, name]) => name)
    .filter((name) => name !== "lo");
  const found = [...others, ...Object.keys(environment).filter((name) => /_proxy$/i.test(name))];
  if (found.length > 0)
    throw new Error(
      `the Restate server must be cut off from the network, but there is ${found.join(", ")}: use tests/restate/run`,
    );
}

const urlOf = (port) => `http://127.0.0.1:${port}`;

const configOf = (number, size) => `
node-name = "n${number}"
cluster-name = "tests"
base-dir = "data"
disable-telemetry = true
listen-mode = "tcp"
log-filter = "warn"
log-format = "compact"
log-disable-ansi-codes = true
bind-ip = "127.0.0.1"
advertised-host = "127.0.0.1"
bind-port = ${5120 + number}
advertised-address = "${urlOf(5120 + number)}/"
auto-provision = ${number === 1}
default-replication = ${Math.min(size, 2)}
default-num-partitions = 6
rocksdb-total-memory-size = "512 MiB"
[metadata-client]
addresses = ${JSON.stringify(Array.from({ length: size }, (_, index) => `${urlOf(5121 + index)}/`))}
[admin]
bind-port = ${9070 + number}
disable-web-ui = true
[ingress]
bind-port = ${8080 + number}
`;

function nodeOf(root, number, size) {
  const config = join(root, `n${number}.toml`);
  writeFileSync(config, configOf(number, size));
  let [child, log] = [undefined, ""];
  const isRunning = () => child?.exitCode === null && child.signalCode === null;
  const [ingress, admin] = [urlOf(8080 + number), urlOf(9070 + number)];

  /** A query reads every partition, so it succeeds only once they all have a leader. */
  async function query(sql) {
    const headers = { "content-type": "application/json", accept: "application/json" };
    const response = await fetch(`${admin}/query`, {
      method: "POST",
      headers,
      body: JSON.stringify({ query: sql }),
    });
    if (!response.ok) throw new Error(await response.text());
    return (await response.json()).rows;
  }

  return {
    ingress,
    admin,
    query,
    async start() {
      requireIsolation(readFileSync("/proc/net/dev", "utf8"), process.env);
      child = spawn(binary, ["--config-file", config], {
        cwd: root,
        env: {},
        stdio: ["ignore", "pipe", "pipe"],
      });
      for (const stream of [child.stdout, child.stderr])
        stream.on("data", (text) => (log = (log + text).slice(-5000)));
      for (let tries = 0; !(await query("select count(*) from state").catch(() => false)); tries++) {
        if (!isRunning() || tries > 500) throw new Error(`Restate did not start:\n${log}`);
        await setTimeout(200);
      }
    },
    async kill() {
      if (!isRunning()) return;
      child.kill("SIGKILL");
      await once(child, "exit");
    },
  };
}

export async function startCluster(size) {
  const root = mkdtempSync(join(tmpdir(), "molholes-restate-"));
  const nodes = Array.from({ length: size }, (_, index) => nodeOf(root, index + 1, size));
  async function stop() {
    for (const node of nodes) await node.kill();
    rmSync(root, { recursive: true });
  }
  try {
    await Promise.all(nodes.map((node) => node.start()));
  } catch (error) {
    await stop();
    throw error;
  }
  return { nodes, stop };
}
