import { EventEmitter } from "node:events";
import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { connect, fromEvent, onDemand, parseSnapshot, poll, queue, stringifySnapshot } from "molholes/host";
import { z } from "zod";
import { alarmMonitor, type Report } from "../alarm-monitor.js";

const [folder = "alarm-data", port = "8080"] = process.argv.slice(2);
const [saved, log] = [join(folder, "snapshot.json"), join(folder, "alarms.jsonl")];
const recording = join(folder, `run-${Date.now()}.jsonl`);
mkdirSync(folder, { recursive: true });
appendFileSync(log, "");

// The clock goes on from the last save, so an alarm that fell due while the service was down is raised at once.
const isResumed = existsSync(saved);
let last = performance.now() - (isResumed ? Math.max(0, Date.now() - statSync(saved).mtimeMs) : 0);
function elapsed() {
  const before = last;
  last = performance.now();
  return (last - before) / 1000;
}

const reports = new EventEmitter();
/** The requests whose readings have yet to be saved, oldest first. */
const waiting: ((isSaved: boolean) => void)[] = [];
const shutdown = new AbortController();
for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => shutdown.abort());

const connection = connect(alarmMonitor, {
  sources: { report: queue(fromEvent<Report>(reports, "report")), dt: poll(elapsed) },
  sinks: {
    alarms(alarms) {
      for (const alarm of alarms) appendFileSync(log, `${JSON.stringify(alarm)}\n`);
      // A rename is atomic, so a kill never leaves half a snapshot.
      writeFileSync(`${saved}.new`, stringifySnapshot(connection.snapshot()));
      renameSync(`${saved}.new`, saved);
      while (waiting.length > connection.undelivered().report!.length) waiting.shift()!(true);
    },
  },
  driver: onDemand(),
  snapshot: isResumed ? parseSnapshot(readFileSync(saved, "utf8")) : undefined,
  record: (line) => appendFileSync(recording, line),
  signal: shutdown.signal,
});

const schema = z.object({ sensor: z.string().min(1), value: z.number().nullable() });
const MAX_BODY = 10_000;

async function answer(request: IncomingMessage): Promise<[status: number, body?: unknown]> {
  const route = `${request.method} ${request.url}`;
  if (route === "GET /alarms")
    return [
      200,
      readFileSync(log, "utf8")
        .split("\n")
        .filter(Boolean)
        .map((line): unknown => JSON.parse(line)),
    ];
  if (route !== "POST /readings") return [404, { error: "use POST /readings or GET /alarms" }];

  let body = "";
  for await (const chunk of request.setEncoding("utf8")) if (body.length <= MAX_BODY) body += chunk as string;
  if (body.length > MAX_BODY) return [413, { error: `a reading has at most ${MAX_BODY} characters` }];
  const report = schema.safeParse(JSON.parse(body));
  if (!report.success) return [400, { error: z.prettifyError(report.error) }];

  const isSaved = reports.emit("report", report.data) && (await new Promise((tell) => waiting.push(tell)));
  return isSaved ? [204] : [503, { error: "the monitor has stopped" }];
}

const server = createServer((request, response) => {
  void answer(request)
    .catch((error: Error) => [error instanceof SyntaxError ? 400 : 500, { error: error.message }] as const)
    .then(([status, body]) =>
      response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body)),
    );
});
server.listen(Number(port), "127.0.0.1", () => {
  console.log(`listening on http://127.0.0.1:${(server.address() as AddressInfo).port}`);
});

try {
  await connection.done;
} finally {
  for (const tell of waiting) tell(false);
  server.close();
}
