// The trees of a change, brought into the cache in as few requests as it allows.
import { type Remote, unlessRefused } from "./api.js";
import { type Commit, type Comparison, fetchComparison } from "./compare.js";
import { deriveRoot, fetchRoot, knownRoot } from "./fetch-tree.js";
import { storePatchedBlobs } from "./patched-blobs.js";

/** The hashes of root folders in the cache. */
export interface Roots {
  /** The branch that the change goes into, as it is now. */
  readonly tip: string;
  /** The merge base. */
  readonly base: string;
  readonly head: string;
}

const LAST_TIP_KEY = "last-tip:1";

export async function ensureRoots(remote: Remote, comparison: Comparison): Promise<Roots> {
  const { cache } = remote;
  const list = (commit: Commit): Promise<string> => fetchRoot(remote, commit.tree ?? commit.sha);
  const tip =
    knownRoot(cache, comparison.tip) ?? (await advanceTip(remote, comparison.tip)) ?? (await list(comparison.tip));
  cache.put(LAST_TIP_KEY, Buffer.from(comparison.tip.sha));
  const isUpToDate = comparison.mergeBase.sha === comparison.tip.sha;
  const base = isUpToDate ? tip : (knownRoot(cache, comparison.mergeBase) ?? (await list(comparison.mergeBase)));
  const head = knownRoot(cache, comparison.head) ?? deriveRoot(cache, comparison) ?? (await list(comparison.head));
  storePatchedBlobs(cache, base, comparison.files);
  return { tip, base, head };
}

/** For when the cache has kept a root and lost a folder under it. */
export async function refetchRoots(remote: Remote, { tip, mergeBase, head }: Comparison): Promise<void> {
  for (const treeish of new Set([tip, mergeBase, head].map(({ sha, tree }) => tree ?? sha))) {
    await fetchRoot(remote, treeish);
  }
}

/** Follows a branch from the commit at which it was last seen. */
async function advanceTip(remote: Remote, tip: Commit): Promise<string | undefined> {
  const last = remote.cache.get(LAST_TIP_KEY);
  if (!last || tip.tree === undefined) return undefined;
  const comparison = await unlessRefused(fetchComparison(remote, Buffer.from(last).toString(), tip.sha));
  const from = comparison && knownRoot(remote.cache, comparison.mergeBase);
  if (!comparison || from === undefined) return undefined;
  storePatchedBlobs(remote.cache, from, comparison.files);
  return deriveRoot(remote.cache, { ...comparison, head: tip });
}
