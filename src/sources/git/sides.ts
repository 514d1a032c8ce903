// The two sides of a review, from a local repository. Processes that do not depend on each other run side by side.
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Tree } from "../tree.js";
import { GitBlobs } from "./blobs.js";
import { Git, GitError } from "./process.js";
import { findRepository, type Repository } from "./repository.js";
import { ensureCommit, findDefaultBranch, findMergeBase } from "./revisions.js";
import { diffCommits, diffIndex, listTree, withChanges } from "./trees.js";
import { readWorkTree, type WorkTreeInput } from "./work-tree.js";

export interface Selection {
  /** By default the default branch, or `HEAD` with `staged`. */
  readonly base?: string;
  /** By default the working tree. */
  readonly head?: string;
  /** The head is the index. */
  readonly staged?: boolean;
  /** There is no base. */
  readonly all?: boolean;
}

export interface Sides {
  readonly repository: Repository;
  /** The merge base. Absent with `all`, and empty before the first commit. */
  readonly base?: Tree;
  readonly head: Tree;
  readonly blobs: GitBlobs;
}

type MayBeRead = WorkTreeInput["mayBeRead"];

export async function readSides(cwd: string, selection: Selection, mayBeRead: MayBeRead = () => true): Promise<Sides> {
  const git = new Git(cwd);
  const blobs = new GitBlobs(git);
  const finding = findRepository(git);
  const reading =
    selection.head === undefined
      ? readUncommitted(git, finding, selection, blobs, mayBeRead)
      : readCommits(git, finding, selection, selection.head);
  const [repository, trees] = await inOrder(finding, reading);
  return { repository, blobs, ...trees };
}

async function readCommits(
  git: Git,
  finding: Promise<Repository>,
  { base, all }: Selection,
  head: string,
): Promise<{ base?: Tree; head: Tree }> {
  const listing = listTree(git, head).catch(async (error: unknown) => {
    await ensureCommit(git, await finding, head);
    throw error;
  });
  if (all) return { head: await listing };
  const compare = async (): ReturnType<typeof diffCommits> => {
    const target = base ?? (await findDefaultBranch(git, await finding));
    return diffCommits(git, head, await findMergeBase(git, finding, target, [head]));
  };
  const [tree, changes] = await inOrder(listing, compare());
  return { base: withChanges(tree, changes), head: tree };
}

async function readUncommitted(
  git: Git,
  finding: Promise<Repository>,
  selection: Selection,
  blobs: GitBlobs,
  mayBeRead: MayBeRead,
): Promise<{ base?: Tree; head: Tree }> {
  const repository = await finding;
  const { root, algorithm } = repository;
  if (!root)
    throw new GitError("There is no working tree here. Name a commit with --head REV, or run this in a clone.");
  const from = await startingCommit(git, repository, selection);
  const listing = listTree(git, from);
  const head = selection.staged
    ? withChanges(...(await Promise.all([listing, diffIndex(git, from)])))
    : await readWorkTree({ git, root, algorithm, blobs, mayBeRead }, from, listing);
  return { base: selection.all ? undefined : await listing, head };
}

async function startingCommit(git: Git, repository: Repository, { base, staged, all }: Selection): Promise<string> {
  const { headCommit, algorithm, gitDir } = repository;
  if (!headCommit) {
    if (base !== undefined) await ensureCommit(git, repository, base);
    // Git knows the empty tree in every repository.
    return createHash(algorithm).update("tree 0\0").digest("hex");
  }
  if (all || (staged && base === undefined)) return headCommit;
  // In the middle of a merge the files hold the other side's commits too, which are not the author's change.
  const heads = existsSync(join(gitDir, "MERGE_HEAD")) ? ["HEAD", "MERGE_HEAD"] : ["HEAD"];
  return findMergeBase(git, Promise.resolve(repository), base ?? (await findDefaultBranch(git, repository)), heads);
}

/** As `Promise.all`, but when both fail, the first one's error is the cause. */
async function inOrder<A, B>(first: Promise<A>, second: Promise<B>): Promise<[A, B]> {
  await Promise.allSettled([first, second]);
  return [await first, await second];
}
