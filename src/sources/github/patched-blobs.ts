// A changed file is its other side and the patch that GitHub sent anyway, so it seldom has to be downloaded.
import { applyPatch, parsePatch, reversePatch, type StructuredPatch } from "diff";
import type { Cache } from "../../store/cache.js";
import type { Comparison } from "./compare.js";
import { fileAt } from "./folders.js";
import { hasBlob, readBlob, storeBlob } from "./stored.js";

/** Stores the missing side of each file, where the result has the right hash. */
export function storePatchedBlobs(cache: Cache, baseRoot: string, files: Comparison["files"]): void {
  for (const { filename, previous_filename: previous, status, sha, patch } of files) {
    if (!patch) continue;
    const before = fileAt(cache, baseRoot, previous ?? filename)?.id;
    const after = status === "removed" ? undefined : (sha ?? undefined);
    if (after && !hasBlob(cache, after)) storePatched(cache, before, after, () => parsePatch(patch)[0]!);
    if (before && !hasBlob(cache, before))
      storePatched(cache, after, before, () => reversePatch(parsePatch(patch)[0]!));
  }
}

function storePatched(cache: Cache, from: string | undefined, to: string, patch: () => StructuredPatch): void {
  const source = from === undefined ? new Uint8Array() : readBlob(cache, from);
  if (!source) return;
  try {
    const text = applyPatch(Buffer.from(source).toString(), patch(), { autoConvertLineEndings: false });
    if (text !== false) storeBlob(cache, to, Buffer.from(text));
  } catch {
    // A patch that cannot be read only means that the blob is downloaded.
  }
}
