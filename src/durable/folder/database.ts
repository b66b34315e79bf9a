// A folder's LevelDB database: opening it for one process only, and recovering it after a failed write.
import { existsSync } from "node:fs";
import { mkdir, realpath, statfs } from "node:fs/promises";
import { join } from "node:path";
import type { ClassicLevel } from "classic-level";
import { isObject, messageOf } from "../../support/values.js";
import { DurableError } from "../errors.js";
import { importPeer } from "../peers.js";
import { checkManifest, MANIFEST, writeManifest } from "./manifest.js";

/** With less free space than this, reopening is sure to fail. */
const MIN_FREE_BYTES = 64 * 1024;

export type Entry = [key: string, value: string];

/** Values by database key, with `undefined` for a key that is absent or to be deleted. */
export type Records = ReadonlyMap<string, string | undefined>;

function storeError(path: string, action: string, error: unknown): DurableError {
  if (error instanceof DurableError) return error;
  // classic-level wraps the reason why it could not open.
  const cause = isObject(error) && error.code === "LEVEL_DATABASE_NOT_OPEN" ? (error.cause ?? error) : error;
  if (isObject(cause) && cause.code === "LEVEL_LOCKED") {
    const message = `the folder ${path} is in use by another process, or by another durable() in this one: close that first`;
    return new DurableError("store-locked", message, { cause });
  }
  return new DurableError("store-failed", `could not ${action} the folder ${path}: ${messageOf(cause)}`, {
    cause,
  });
}

function throwForeignDatabase(path: string): never {
  const message = `the folder ${path} holds a database but no ${MANIFEST}: restore that file, or choose another folder`;
  throw new DurableError("store-mismatch", message);
}

export class Database {
  /**
   * A failed write may leave half a record in LevelDB's log, and recovery would then drop the records after it.
   * So nothing more is written until the database has been reopened, which starts a new log.
   */
  private failure: DurableError | undefined;
  /** Called after a reopening. The failed write may turn out to have reached the disk. */
  onReopen = () => {};

  private constructor(
    readonly path: string,
    private readonly level: ClassicLevel,
    private readonly lock: ClassicLevel,
  ) {}

  static async open(path: string, name: string): Promise<Database> {
    const { ClassicLevel } = await importPeer("folder()", "classic-level", import("classic-level"));
    const opened: ClassicLevel[] = [];
    async function openLevel(part: string, createIfMissing: boolean): Promise<ClassicLevel> {
      // Within one process, LevelDB tells folders apart by their paths alone.
      const level = new ClassicLevel(join(await realpath(path), part), { createIfMissing });
      await level.open();
      opened.push(level);
      return level;
    }
    try {
      if (!(await checkManifest(path, name)) && existsSync(join(path, "CURRENT"))) throwForeignDatabase(path);
      await mkdir(path, { recursive: true });
      // An empty database serves as a file lock, which Node lacks. It is held while the real one is reopened.
      const lock = await openLevel("lock", true);
      // Another process may have made the folder since the first check.
      const isNew = !(await checkManifest(path, name));
      const level = await openLevel("leveldb", isNew);
      if (isNew) {
        if ((await level.keys({ limit: 1 }).all()).length > 0) throwForeignDatabase(path);
        await writeManifest(path, name);
      }
      return new Database(path, level, lock);
    } catch (error) {
      for (const level of opened.reverse()) await level.close();
      throw storeError(path, "open", error);
    }
  }

  private readonly throwReadError = (error: unknown): never => {
    throw this.failure ?? storeError(this.path, "read", error);
  };

  getMany(keys: string[]): Promise<(string | undefined)[]> {
    return this.level.getMany(keys).catch(this.throwReadError);
  }

  /** The first `limit` entries whose keys are after `after` and before `before`. */
  async range(after: string, before: string, limit: number): Promise<Entry[]> {
    try {
      return await this.level.iterator({ gt: after, lt: before, limit }).all();
    } catch (error) {
      return this.throwReadError(error);
    }
  }

  /** Writes all the changes or none. */
  async write(changes: Records, sync: boolean): Promise<void> {
    if (this.failure) throw this.failure;
    try {
      const batch = this.level.batch();
      for (const [key, value] of changes)
        if (value === undefined) batch.del(key);
        else batch.put(key, value);
      await batch.write({ sync });
    } catch (error) {
      throw (this.failure = storeError(this.path, "write to", error));
    }
  }

  /** Tries to make the database writable again, if a write has failed. It never throws. */
  async recover(): Promise<void> {
    if (!this.failure) return;
    try {
      // On a full disk the database stays open, so that it can still be read.
      const { bfree, bavail, bsize, blocks } = await statfs(this.path);
      if (blocks > 0 && (process.getuid?.() === 0 ? bfree : bavail) * bsize < MIN_FREE_BYTES) return;
      await this.level.close();
      await this.level.open({ createIfMissing: false });
      this.failure = undefined;
      this.onReopen();
    } catch (error) {
      this.failure = storeError(this.path, "reopen", error);
    }
  }

  async close(): Promise<void> {
    await this.level.close();
    await this.lock.close();
  }
}
