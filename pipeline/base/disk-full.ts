import { z } from "zod";
import { messageOf } from "./errors.ts";

const faultSchema = z.object({
  code: z.string().optional(),
  errcode: z.number().optional(),
  cause: z.unknown().optional(),
});

/** The system's codes, better-sqlite3's and PostgreSQL's. */
const CODES = /^(?:ENOSPC|EDQUOT|EFBIG|SQLITE_FULL|SQLITE_IOERR.*|53100)$/;
/** Node's own SQLite gives numbers, of which the last byte is the kind. */
const SQLITE_NUMBERS = { ioError: 10, full: 13 };

/** What to tell a person, if an error or its cause says that a write found no room. */
export function diskFullMessage(error: unknown): string | null {
  const { code = "", errcode = 0, cause } = faultSchema.safeParse(error).data ?? {};
  if (!CODES.test(code) && !Object.values(SQLITE_NUMBERS).includes(errcode % 256))
    return cause ? diskFullMessage(cause) : null;
  if (code === "53100") return "The disk of the server at DATABASE_URL is full. Free some space there, and run again.";
  return `The disk is full, or cannot be written (${messageOf(error)}). Free some space and run again: finished work is kept. .pawl/cache can be deleted, and cache.maxMegabytes limits it.`;
}
