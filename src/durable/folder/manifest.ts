// The file that says whose folder this is. It is read before the database is opened, since opening changes files.
import { open, readFile, rename } from "node:fs/promises";
import { join } from "node:path";
import { describe, isObject } from "../../support/values.js";
import { DurableError } from "../errors.js";

export const MANIFEST = "molholes.json";
const FORMAT = "molholes-folder";
const VERSION = 1;

function parseOrUndefined(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Whether the folder has a manifest. It throws if that is not one for `name` that this release can read. */
export async function checkManifest(path: string, name: string): Promise<boolean> {
  const text = await readFile(join(path, MANIFEST), "utf8").catch((error: NodeJS.ErrnoException) => {
    if (error.code !== "ENOENT") throw error;
  });
  if (text === undefined) return false;
  const manifest = parseOrUndefined(text);
  if (!isObject(manifest) || manifest.format !== FORMAT || typeof manifest.version !== "number")
    throw new DurableError(
      "store-mismatch",
      `${join(path, MANIFEST)} is damaged, or was not written by durable()`,
    );
  if (manifest.version !== VERSION) {
    const message = `the folder ${path} has version ${manifest.version}, and this release reads version ${VERSION}: upgrade molholes`;
    throw new DurableError("store-version", message);
  }
  if (manifest.name !== name) {
    const message = `the folder ${path} holds the instances of ${describe(manifest.name)}, not of ${describe(name)}: give each name a folder of its own`;
    throw new DurableError("store-mismatch", message);
  }
  return true;
}

async function syncToDisk(path: string, text?: string): Promise<void> {
  const file = await open(path, text === undefined ? "r" : "w");
  try {
    if (text !== undefined) await file.writeFile(text);
    await file.sync();
  } finally {
    await file.close();
  }
}

/** A rename is atomic, so a crash leaves either no manifest or a whole one. */
export async function writeManifest(path: string, name: string): Promise<void> {
  const draft = join(path, `${MANIFEST}.new`);
  await syncToDisk(draft, `${JSON.stringify({ format: FORMAT, version: VERSION, name })}\n`);
  await rename(draft, join(path, MANIFEST));
  // Windows cannot sync a directory.
  if (process.platform !== "win32") await syncToDisk(path);
}
