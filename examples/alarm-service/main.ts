import { appendFileSync, mkdirSync, readFileSync } from "node:fs";
import { appendFile } from "node:fs/promises";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { type Delivery, durable, DurableError, folder } from "molholes/durable";
import { z } from "zod";
import type { Alarm } from "../alarm-monitor.js";
import { sensorAlarms } from "./program.js";

const [path = "alarm-data", port = "8080"] = process.argv.slice(2);
const log = join(path, "alarms.jsonl");
mkdirSync(path, { recursive: true });
appendFileSync(log, "");

/** A real service would page someone here, and pass `id` on so that a repeat pages nobody twice. */
const raise =
  (reason: Alarm["reason"]) =>
  (_: true, { key, id, at }: Delivery) =>
    appendFile(log, `${JSON.stringify({ sensor: key, reason, at, id })}\n`, { flush: true });

const sensors = await durable(sensorAlarms, {
  name: "sensors",
  store: folder(join(path, "sensors")),
  sinks: { hot: raise("hot"), silent: raise("silent"), gone: null },
  retire: ({ gone }) => gone,
});

/** After a crash an alarm may be in the log twice, with the same id. */
function alarmsSoFar(): unknown[] {
  const lines = readFileSync(log, "utf8").split("\n").slice(0, -1);
  const alarms = lines.map((line) => JSON.parse(line) as { id: string });
  return [...new Map(alarms.map((alarm) => [alarm.id, alarm])).values()];
}

const reading = z.object({
  sensor: z.string().min(1).max(200),
  value: z.number().nullable(),
  id: z.string().max(200).optional(),
});
const MAX_BODY = 10_000;

async function answer(request: IncomingMessage): Promise<[status: number, body?: unknown]> {
  const route = `${request.method} ${request.url}`;
  if (route === "GET /alarms") return [200, alarmsSoFar()];
  if (route !== "POST /readings") return [404, { error: "use POST /readings or GET /alarms" }];

  let body = "";
  for await (const chunk of request.setEncoding("utf8")) if (body.length <= MAX_BODY) body += chunk as string;
  if (body.length > MAX_BODY) return [413, { error: `a reading has at most ${MAX_BODY} characters` }];
  const { data, error } = reading.safeParse(JSON.parse(body));
  if (error) return [400, { error: z.prettifyError(error) }];

  await sensors.send(data.sensor, { value: data.value }, { id: data.id });
  return [204];
}

const statusOf = (error: Error) =>
  error instanceof SyntaxError ? 400 : error instanceof DurableError ? 503 : 500;

const server = createServer((request, response) => {
  void answer(request)
    .catch((error: Error) => [statusOf(error), { error: error.message }] as const)
    .then(([status, body]) =>
      response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body)),
    );
});
server.listen(Number(port), "127.0.0.1", () => {
  console.log(`listening on http://127.0.0.1:${(server.address() as AddressInfo).port}`);
});

for (const signal of ["SIGINT", "SIGTERM"])
  process.once(signal, () => server.close(() => void sensors.close()));
