// Asks the engine in this process, which spares a start and a cold compiler for each of hundreds of mutants.
import { formatProblem, loadSettings } from "../../src/config/load.js";
import { planFixes } from "../../src/review/fixes.js";
import type { Finding } from "../../src/review/result.js";
import { review } from "../../src/review/review.js";
import { MemorySource } from "../../src/sources/memory.js";
import type { Tree } from "../../src/sources/tree.js";
import { memoryCache } from "../../src/store/cache.js";
import { editBytes } from "../../src/base/edits.js";
import { stem } from "../../src/base/paths.js";
import type { Change, Project } from "./files.js";
import type { Reviewer } from "./reviewer.js";

export async function engineReviewer(project: Project): Promise<Reviewer> {
  const blobs = new MemorySource();
  const cache = memoryCache();
  const treeWith = (tree: Tree, change: Change): Tree => {
    const changed = new Map(tree);
    for (const [path, text] of change) {
      if (text === null) changed.delete(path);
      else changed.set(path, blobs.addTree({ file: Buffer.from(text, "latin1") }).get("file")!);
    }
    return changed;
  };
  const base = treeWith(new Map(), project.files);
  const { settings, problems } = await loadSettings(base, blobs);
  if (problems.length > 0) throw new Error(problems.map(formatProblem).join("\n"));

  const findingsOf = async (change: Change): Promise<readonly Finding[]> =>
    (await review({ base, head: treeWith(base, change), blobs, cache, settings })).findings;

  /** In rounds, as `headerbot fix` does, and each finding once. */
  async function fix(change: Change, fixed: readonly string[] = []): Promise<Change> {
    const fresh = (await findingsOf(change)).filter(({ fingerprint }) => !fixed.includes(fingerprint));
    const { edits, applied } = planFixes(fresh, { unsafe: false });
    if (applied.length === 0 || fixed.length > MAX_FIXES) return change;
    const next = new Map(change);
    for (const [path, fileEdits] of edits) {
      const bytes = Buffer.from(change.get(path) ?? project.files.get(path) ?? "", "latin1");
      const text = editBytes(bytes, fileEdits).toString("latin1");
      if (text === project.files.get(path)) next.delete(path);
      else next.set(path, text);
    }
    return fix(next, [...fixed, ...applied.map(({ fingerprint }) => fingerprint)]);
  }

  async function reviewTree(change: Change, stems?: ReadonlySet<string>): Promise<readonly Finding[]> {
    const head = treeWith(base, change);
    const only = stems && new Set([...head.keys()].filter((path) => stems.has(stem(path))));
    return (await review({ head, only, blobs, cache, settings })).findings;
  }

  return { review: findingsOf, reviewTree, fix, close: () => undefined };
}

/** Ends a chain of fixes that each cause a new finding. */
const MAX_FIXES = 100;
