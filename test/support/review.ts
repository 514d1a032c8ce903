import { loadSettings } from "../../src/config/load.js";
import { planFixes } from "../../src/review/fixes.js";
import { review } from "../../src/review/review.js";
import { MemorySource } from "../../src/sources/memory.js";
import { memoryCache } from "../../src/store/cache.js";
import { editBytes } from "../../src/base/edits.js";

/** Reviews two sets of files in memory. With no base, the whole head. */
export async function reviewFiles(base, head, cache = memoryCache()) {
  const blobs = new MemorySource();
  const tree = blobs.addTree(head);
  const { settings, problems } = await loadSettings(tree, blobs);
  return {
    ...(await review({ base: base && blobs.addTree(base), head: tree, blobs, cache, settings })),
    settings,
    problems,
  };
}

/** The files after a change, in which `null` deletes one. */
export const changed = (base, change) =>
  Object.fromEntries(Object.entries({ ...base, ...change }).filter(([, content]) => content !== null));

export const reviewChange = (base, change) => reviewFiles(base, changed(base, change));

/** Each finding as `severity rule path:line`. */
export const brief = ({ findings }) =>
  findings.map(({ severity, rule, path, line }) => `${severity} ${rule} ${path}:${line}`);

export function fixed(files, findings, { unsafe = false } = {}) {
  const result = { ...files };
  for (const [path, edits] of planFixes(findings, { unsafe }).edits) {
    const bytes = editBytes(Buffer.from(files[path]), edits);
    result[path] = typeof files[path] === "string" ? bytes.toString() : bytes;
  }
  return result;
}
