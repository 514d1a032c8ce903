// The root fields that write.
import type { TokenCall } from "../http/request.js";
import { isTreePath } from "../rest/git.js";
import { gitObjectNode, locate, locatedNode, requirePermission, TypedError, unresolved } from "./nodes.js";
import { repositoryNamed } from "./queries.js";

interface CommitInput {
  branch: { repositoryNameWithOwner?: string; branchName?: string };
  expectedHeadOid: string;
  message: { headline: string; body?: string };
  fileChanges?: { additions?: { path: string; contents: string }[]; deletions?: { path: string }[] };
}

type Input<T> = { input: T };

export const mutations = (call: TokenCall): object => ({
  resolveReviewThread: ({ input }: Input<{ threadId: string }>) => setResolved(call, input.threadId, call.actor.login),
  unresolveReviewThread: ({ input }: Input<{ threadId: string }>) => setResolved(call, input.threadId, undefined),
  minimizeComment: ({ input }: Input<{ subjectId: string; classifier: string }>) => ({
    clientMutationId: null,
    minimizedComment: setMinimized(call, input.subjectId, input.classifier),
  }),
  unminimizeComment: ({ input }: Input<{ subjectId: string }>) => ({
    clientMutationId: null,
    unminimizedComment: setMinimized(call, input.subjectId, undefined),
  }),
  createCommitOnBranch: ({ input }: Input<CommitInput>) => createCommit(call, input),
});

function setResolved(call: TokenCall, threadId: string, by: string | undefined): object {
  const located = locate(call, threadId);
  if (located.kind !== "PRRT") throw unresolved(threadId);
  requirePermission(call.actor, located.pull.repository, "contents:write");
  located.written.resolvedBy = by && (located.written.resolvedBy ?? by);
  return { clientMutationId: null, thread: locatedNode(call.actor, located) };
}

function setMinimized(call: TokenCall, subjectId: string, classifier: string | undefined): object {
  const located = locate(call, subjectId);
  if (located.kind !== "PRR" && located.kind !== "PRRC") throw unresolved(subjectId);
  requirePermission(call.actor, located.pull.repository, "pull_requests:write");
  located.written.minimized = classifier;
  return locatedNode(call.actor, located);
}

function createCommit(call: TokenCall, { branch, expectedHeadOid, message, fileChanges }: CommitInput): object {
  const repository = repositoryNamed(call, branch.repositoryNameWithOwner ?? "");
  requirePermission(call.actor, repository, "contents:write");
  const name = branch.branchName?.replace(/^refs\/heads\//, "") ?? "";
  const head = repository.branches.get(name);
  if (!head) throw new TypedError("NOT_FOUND", `Could not resolve to a Ref with the name '${name}'.`);
  if (head !== expectedHeadOid) {
    throw new TypedError(
      "STALE_DATA",
      `Expected branch to point to "${expectedHeadOid}" but it did not. Pull and try again.`,
    );
  }
  const { additions = [], deletions = [] } = fileChanges ?? {};
  const paths = [...additions, ...deletions].map(({ path }) => path);
  if (!paths.every(isTreePath) || new Set(paths).size < paths.length) {
    throw new TypedError("UNPROCESSABLE", "Paths must be unique and well formed.");
  }
  const absent = deletions.find(({ path }) => !repository.file(path, head));
  if (absent)
    throw new TypedError("UNPROCESSABLE", `A path was requested for deletion which does not exist: ${absent.path}`);
  const files = Object.fromEntries<Buffer | null>([
    ...additions.map(({ path, contents }) => [path, strictBase64(contents)] as const),
    ...deletions.map(({ path }) => [path, null] as const),
  ]);
  const sha = repository.createCommit(
    files,
    head,
    [message.headline, message.body].join("\n\n").trim(),
    call.actor.login,
  );
  void repository.setBranch(name, sha, call.actor.login);
  const commit = gitObjectNode(repository, sha);
  return { clientMutationId: null, commit, ref: { name, target: commit } };
}

function strictBase64(text: string): Buffer {
  const bytes = Buffer.from(text, "base64");
  if (bytes.toString("base64") !== text) throw new TypedError("UNPROCESSABLE", "Invalid Base64");
  return bytes;
}
