// Which commit "before" is, and what to tell the user when there is none.
import { failure, type Git, GitError } from "./process.js";
import type { Repository } from "./repository.js";

const BRANCH_NAMES = ["main", "master", "trunk", "develop"];
/** A remote's branch goes first, since a local one may be behind it or hold the very commits to review. */
const DEFAULT_BRANCHES = [
  ...["HEAD", ...BRANCH_NAMES].map((name) => `refs/remotes/origin/${name}`),
  ...BRANCH_NAMES.map((name) => `refs/heads/${name}`),
];

export async function findDefaultBranch(git: Git, repository: Repository): Promise<string> {
  const listing = await git.run("for-each-ref", "--format=%(refname)", "refs/heads", "refs/remotes");
  const refs = listing.toString().split("\n").slice(0, -1);
  const local = refs.filter((ref) => ref.startsWith("refs/heads/"));
  // A bare repository's HEAD is its default branch.
  if (!repository.root && repository.headCommit) return "HEAD";
  const found =
    DEFAULT_BRANCHES.find((ref) => refs.includes(ref)) ??
    refs.find((ref) => /^refs\/remotes\/.*\/HEAD$/.test(ref)) ??
    (local.length === 1 && refs.length === 1 ? local[0] : undefined);
  if (found) return found;
  throw new GitError("Cannot tell which branch is the default. Name the one to compare with: --base BRANCH.");
}

/** With several heads, the merge base with their merge. */
export async function findMergeBase(
  git: Git,
  repository: Promise<Repository>,
  base: string,
  heads: readonly string[],
): Promise<string> {
  const result = await git.attempt("merge-base", "--end-of-options", base, ...heads);
  if (result.status === 0) return result.stdout.toString().trim();
  const found = await repository;
  for (const revision of [base, ...heads]) await ensureCommit(git, found, revision);
  if (result.status !== 1) throw failure("merge-base", result);
  const pair = `"${base.replace(/^refs\/(heads|remotes)\//, "")}" and "${heads[0]}"`;
  throw new GitError(
    found.shallow
      ? `${pair} have no merge base in this shallow clone. ${DEEPEN}`
      : `${pair} have no merge base: their histories are unrelated. Name another --base, or use \`check --all\`.`,
  );
}

export async function ensureCommit(git: Git, repository: Repository, revision: string): Promise<void> {
  const { status } = await git.attempt("rev-parse", "--quiet", "--verify", "--end-of-options", `${revision}^{commit}`);
  if (status === 0) return;
  throw new GitError(
    repository.shallow
      ? `The revision "${revision}" is not in this shallow clone. Check its spelling, or fetch it. ${DEEPEN}`
      : `The revision "${revision}" is no commit of this repository. Check its spelling, or run \`git fetch\`.`,
  );
}

const DEEPEN = "Run `git fetch --unshallow`, or set `fetch-depth: 0` for actions/checkout.";
