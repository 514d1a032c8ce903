// The configuration comes from the branch that a change goes into, so that the change cannot switch off its own gate.
import { z } from "zod";
import { type LoadedSettings, loadSettings } from "../../config/load.js";
import { CONFIG_PATHS } from "../../config/paths.js";
import type { ConfigFiles } from "../../report/markdown/summary.js";
import { expectShape, type Remote, statusOf, unlessRefused } from "../../sources/github/api.js";
import { remoteBlobs } from "../../sources/github/fetch-blobs.js";
import type { Roots } from "../../sources/github/fetch-change.js";
import { fetchRoot } from "../../sources/github/fetch-tree.js";
import { lazyTree } from "../../sources/github/stored.js";

const SHARED_REPOSITORY = ".github";
const EMPTY_REPOSITORY_STATUS = 409;

export async function fetchConfiguration(
  remote: Remote,
  roots: Roots,
  changedPaths: ReadonlySet<string>,
): Promise<ConfigFiles> {
  const own = await loadAt(remote, roots.tip);
  const isEdited = CONFIG_PATHS.some((path) => changedPaths.has(path));
  const proposed = isEdited ? await loadAt(remote, roots.head) : undefined;
  const shared = own.path === undefined ? await unlessRefused(fetchShared(remote)) : undefined;
  if (shared?.path === undefined) return { inForce: own, proposed };
  return { inForce: shared, sharedFrom: `${remote.repo.owner}/${SHARED_REPOSITORY}`, proposed };
}

async function fetchShared(own: Remote): Promise<LoadedSettings | undefined> {
  const remote = { ...own, repo: { owner: own.repo.owner, repo: SHARED_REPOSITORY } };
  const { data } = await remote.octokit.rest.repos.get(remote.repo);
  const { default_branch: branch } = expectShape(z.object({ default_branch: z.string() }), data, "a repository");
  try {
    return await loadAt(remote, await fetchRoot(remote, branch));
  } catch (error) {
    if (statusOf(error) === EMPTY_REPOSITORY_STATUS) return undefined;
    throw error;
  }
}

const loadAt = (remote: Remote, root: string): Promise<LoadedSettings> =>
  loadSettings(lazyTree(remote.cache, root), remoteBlobs(remote));
