// Brings a commit's tree into the cache: from a known tree and a list of changes if their hash agrees, else by listing.
import { z } from "zod";
import type { Cache } from "../../store/cache.js";
import { LimitError, MAX_FILE_BYTES, MAX_FILES } from "../../base/limits.js";
import { readShape, type Remote, shaSchema, UNPARSED } from "./api.js";
import type { Commit, Comparison } from "./compare.js";
import {
  type Child,
  FILE_MODE,
  fileAt,
  FOLDER_MODE,
  hasFolder,
  hasWholeFolder,
  tooManyFiles,
  writeTree,
} from "./folders.js";
import { markOversize } from "./stored.js";

const listingSchema = z.object({
  truncated: z.boolean(),
  tree: z.array(
    z.object({ path: z.string(), mode: z.string(), type: z.string(), sha: shaSchema, size: z.number().nullish() }),
  ),
});

export const knownRoot = (cache: Cache, { tree }: Commit): string | undefined =>
  tree !== undefined && hasFolder(cache, tree) ? tree : undefined;

/** The head's root, with no request. It fails on what the list leaves out: file modes, and files past the 300th. */
export function deriveRoot(cache: Cache, { mergeBase, head, files }: Comparison): string | undefined {
  const base = knownRoot(cache, mergeBase);
  if (base === undefined || head.tree === undefined) return undefined;
  const changes = files.flatMap(({ filename, previous_filename: previous, status, sha }): [string, Child | null][] => {
    if (status === "removed" || !sha) return [[filename, null]];
    const child = { mode: fileAt(cache, base, previous ?? filename)?.mode ?? FILE_MODE, id: sha };
    const added: [string, Child] = [filename, child];
    return status === "renamed" && previous ? [[previous, null], added] : [added];
  });
  return writeTree(cache, base, changes) === head.tree ? head.tree : undefined;
}

/** Answers the root's hash in the cache. That is GitHub's own, except in a tree that today's git would not write. */
export function fetchRoot(remote: Remote, treeish: string): Promise<string> {
  let listed = 0;

  const list = async (id: string, recursive: boolean): Promise<z.infer<typeof listingSchema>> => {
    remote.signal?.throwIfAborted();
    const { data } = await remote.octokit.rest.git.getTree({
      ...remote.repo,
      tree_sha: id,
      ...(recursive && { recursive: "1" }),
      ...UNPARSED,
    });
    return readShape(listingSchema, data, "a tree");
  };

  const fetchFolder = async (id: string): Promise<string> => {
    const whole = await list(id, true);
    const { tree, truncated } = whole.truncated ? await list(id, false) : whole;
    if (truncated) throw new LimitError("one folder holds more files than GitHub will list");
    const children: [string, Child][] = [];
    for (const { path, mode, type, sha, size } of tree) {
      if (type !== "tree") {
        if (++listed > MAX_FILES) throw tooManyFiles();
        if (size && size > MAX_FILE_BYTES) markOversize(remote.cache, sha);
        children.push([path, { mode, id: sha }]);
      } else if (whole.truncated) {
        children.push([
          path,
          { mode: FOLDER_MODE, id: hasWholeFolder(remote.cache, sha) ? sha : await fetchFolder(sha) },
        ]);
      }
    }
    return writeTree(remote.cache, undefined, children);
  };

  return fetchFolder(treeish);
}
