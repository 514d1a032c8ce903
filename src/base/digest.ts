// Hashing for cache keys.
import { createHash } from "node:crypto";

/** Returns a hash of 16 characters that are safe in a URL or a file name. */
export const digest = (data: string | Uint8Array): string =>
  createHash("sha1").update(data).digest("base64url").slice(0, 16);
