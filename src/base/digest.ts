import { createHash } from "node:crypto";

/** A short hash for use in a cache key. */
export const digest = (data: string | Uint8Array): string =>
  createHash("sha1").update(data).digest("base64url").slice(0, 16);
