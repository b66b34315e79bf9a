import { messageOf } from "../support/values.js";
import { DurableError } from "./errors.js";

/** Waits for the import of an optional peer dependency, and says what to install if it fails. */
export async function importPeer<Module>(
  user: string,
  name: string,
  imported: Promise<Module>,
): Promise<Module> {
  try {
    return await imported;
  } catch (cause) {
    const message = `${user} needs the package ${name}: run npm install ${name} (${messageOf(cause)})`;
    throw new DurableError("store-unavailable", message, { cause });
  }
}
