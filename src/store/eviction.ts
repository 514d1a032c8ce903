// Keeps the cache folder within its bounds by deleting whole scopes.
import { readdir, rm, stat } from "node:fs/promises";
import { join } from "node:path";
import { discard, DISCARDED_PREFIX } from "./scope.js";

const MAX_IDLE_MS = 30 * 24 * 60 * 60 * 1000;

/**
 * Deletes idle scopes, then the least recently used ones, and answers the bytes that are left.
 * A scope that is `inUse` goes only if it alone is over the bound.
 */
export async function evict(root: string, maxBytes: number, inUse: (name: string) => boolean): Promise<number> {
  const scopes: { name: string; bytes: number; usedAt: number }[] = [];
  for (const name of await namesIn(root)) {
    const folder = join(root, name);
    if (name.startsWith(DISCARDED_PREFIX)) {
      // A process was killed while deleting it.
      await rm(folder, { recursive: true, force: true });
      continue;
    }
    const [ofFolder, ofData] = await Promise.all(
      [folder, join(folder, "data.mdb")].map((path) => stat(path).catch(() => undefined)),
    );
    if (ofFolder) scopes.push({ name, bytes: ofData?.size ?? 0, usedAt: ofFolder.mtimeMs });
  }

  let total = scopes.reduce((sum, scope) => sum + scope.bytes, 0);
  for (const { name, bytes, usedAt } of scopes.sort((a, b) => a.usedAt - b.usedAt)) {
    if (total <= maxBytes && Date.now() - usedAt < MAX_IDLE_MS) break;
    if (inUse(name) && bytes <= maxBytes) continue;
    discard(join(root, name));
    total -= bytes;
  }
  return total;
}

export async function namesIn(root: string): Promise<string[]> {
  try {
    return await readdir(root);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return [];
    throw error;
  }
}
