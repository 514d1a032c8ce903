// One commit on a pull request's branch, made only while the branch is at the commit that was reviewed.
import { z } from "zod";
import { errorTypesOf, expectShape, type Remote, shaSchema, statusOf } from "../../sources/github/api.js";
import { fileAt } from "../../sources/github/folders.js";

export interface NewCommit {
  readonly branch: string;
  readonly parent: string;
  /** The hash of the parent's root folder in the cache. */
  readonly parentRoot: string;
  readonly message: { readonly headline: string; readonly body: string };
  /** The new bytes of files that the parent has. */
  readonly files: ReadonlyMap<string, Buffer>;
}

const COMMIT_MUTATION = `mutation($input: CreateCommitOnBranchInput!) {
  createCommitOnBranch(input: $input) { commit { oid } }
}`;

const mutationSchema = z.object({ createCommitOnBranch: z.object({ commit: z.object({ oid: z.string() }) }) });
const objectSchema = z.object({ sha: shaSchema });

/** False when the branch has moved. */
export async function createCommit(remote: Remote, commit: NewCommit): Promise<boolean> {
  try {
    await mutate(remote, commit);
    return true;
  } catch (error) {
    if (errorTypesOf(error).includes("STALE_DATA")) return false;
    // A gateway in front of GitHub may pass on REST alone.
    if (statusOf(error) === 404) return writeObjects(remote, commit);
    throw error;
  }
}

/** One write, which GitHub signs, and refuses unless the branch is exactly at the parent. */
async function mutate({ octokit, repo }: Remote, { branch, parent, message, files }: NewCommit): Promise<void> {
  const input = {
    branch: { repositoryNameWithOwner: `${repo.owner}/${repo.repo}`, branchName: branch },
    expectedHeadOid: parent,
    message,
    fileChanges: { additions: [...files].map(([path, bytes]) => ({ path, contents: bytes.toString("base64") })) },
  };
  expectShape(mutationSchema, await octokit.graphql(COMMIT_MUTATION, { input }), "the new commit");
}

async function writeObjects({ octokit, repo, cache }: Remote, commit: NewCommit): Promise<boolean> {
  const { branch, parent, parentRoot, message, files } = commit;
  const { git } = octokit.rest;
  const shaOf = async (request: Promise<{ data: unknown }>, what: string): Promise<string> =>
    expectShape(objectSchema, (await request).data, what).sha;

  const entries = [];
  for (const [path, bytes] of files) {
    const blob = git.createBlob({ ...repo, content: bytes.toString("base64"), encoding: "base64" });
    const mode = fileAt(cache, parentRoot, path)?.mode === "100755" ? "100755" : "100644";
    entries.push({ path, mode, type: "blob", sha: await shaOf(blob, "a new file") } as const);
  }
  const tree = await shaOf(git.createTree({ ...repo, base_tree: parentRoot, tree: entries }), "the new tree");
  const text = `${message.headline}\n\n${message.body}`;
  const sha = await shaOf(git.createCommit({ ...repo, tree, parents: [parent], message: text }), "the new commit");

  const ref = { ...repo, ref: `heads/${branch}` };
  const isAtParent = async (): Promise<boolean> =>
    expectShape(z.object({ object: objectSchema }), (await git.getRef(ref)).data, "the branch").object.sha === parent;
  // An update that is not forced refuses a newer push, but would undo the rewinding of a branch.
  if (!(await isAtParent())) return false;
  try {
    await git.updateRef({ ...ref, sha, force: false });
    return true;
  } catch (error) {
    if (statusOf(error) === 422 && !(await isAtParent())) return false;
    throw error;
  }
}
