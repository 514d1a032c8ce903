// Repositories, their commits and comparisons.
import { commitsBetween, mergeBase, readCommit } from "../git/commits.js";
import { diffCommits, diffLines, type FileDiff } from "../git/diff.js";
import { found, paged, pageSize, Refusal, type Reply, type RepositoryCall } from "../http/request.js";
import { repositoryRoute, type Route } from "../http/route.js";
import type { Repository } from "../model/repository.js";
import { htmlUrl, repositoryView, shortPullView, userView } from "../model/views.js";

const PERMISSION_OF_ROLE = { admin: "admin", maintain: "write", write: "write", triage: "read", read: "read" };
const MAX_UNPAGED_COMMITS = 250;

export const repositoryRoutes: Route[] = [
  repositoryRoute("GET /", "metadata:read", ({ repository }) => ({ json: repositoryView(repository) })),
  repositoryRoute("GET /collaborators/{username}/permission", "metadata:read", ({ repository, params }) => {
    const role = repository.roles.get(params.username!) ?? (repository.private ? undefined : "read");
    return {
      json: {
        permission: role ? PERMISSION_OF_ROLE[role] : "none",
        role_name: role ?? "",
        user: userView(params.username!),
      },
    };
  }),
  repositoryRoute("GET /branches/{branch}", "contents:read", ({ repository, params: { branch } }) => ({
    json: { name: branch, commit: commitView(repository, found(repository.branches.get(branch!))), protected: false },
  })),
  repositoryRoute("GET /commits/{ref}", "contents:read", ({ repository, params, request }) => {
    const sha = commitOf(repository, params.ref!);
    if (/[.+]sha\b/.test(String(request.headers.accept))) {
      return { bytes: Buffer.from(sha), headers: { "content-type": "application/vnd.github.sha; charset=utf-8" } };
    }
    const [parent] = readCommit(repository.store, sha)!.parents;
    return { json: { ...commitView(repository, sha), files: parent ? changedFiles(repository, parent, sha) : [] } };
  }),
  repositoryRoute("GET /commits/{commit_sha}/pulls", "pull_requests:read", (call) => {
    const { repository, params } = call;
    const sha = commitOf(repository, params.commit_sha!);
    const pulls = repository.pulls.filter((pull) => pull.headRepository === repository && pull.commits().includes(sha));
    return paged(call, pulls, shortPullView);
  }),
  repositoryRoute("GET /compare/{basehead}", "contents:read", compare),
];

export function commitOf(repository: Repository, ref: string): string {
  const sha = repository.resolve(ref);
  if (!sha) throw new Refusal(422, `No commit found for SHA: ${ref}`);
  return sha;
}

export function commitView(repository: Repository, sha: string): object {
  const { tree, parents, message, author } = readCommit(repository.store, sha)!;
  return {
    sha,
    html_url: `${htmlUrl(repository)}/commit/${sha}`,
    commit: { message, author: { name: author }, tree: { sha: tree } },
    parents: parents.map((parent) => ({ sha: parent })),
  };
}

export function fileView({ path, previousPath, status, blob, patch }: FileDiff): object {
  const lines = diffLines(patch);
  const additions = lines.filter(({ kind }) => kind === "added").length;
  const deletions = lines.filter(({ kind }) => kind === "deleted").length;
  const counts = { additions, deletions, changes: additions + deletions };
  return { sha: blob, filename: path, previous_filename: previousPath, status, ...counts, patch: patch || undefined };
}

function compare({ repository, params, url }: RepositoryCall): Reply {
  const { store } = repository;
  const [baseRef = "", headRef = ""] = params.basehead!.split("...");
  const [base, head] = [found(repository.resolve(baseRef)), found(repository.resolve(headRef))];
  const common = mergeBase(store, base, head);
  if (!common) throw new Refusal(404, `No common ancestor between ${baseRef} and ${headRef}.`);
  const ahead = commitsBetween(store, common, head);
  const behind = commitsBetween(store, common, base).length;
  const page = Number(url.searchParams.get("page")) || 1;
  const size = url.searchParams.has("per_page") || url.searchParams.has("page") ? pageSize(url) : MAX_UNPAGED_COMMITS;
  const shown = ahead.slice((page - 1) * size, page * size);
  store.prefetch(shown);
  return {
    json: {
      base_commit: commitView(repository, base),
      merge_base_commit: commitView(repository, common),
      status: ahead.length > 0 ? (behind > 0 ? "diverged" : "ahead") : behind > 0 ? "behind" : "identical",
      ahead_by: ahead.length,
      behind_by: behind,
      total_commits: ahead.length,
      commits: shown.map((sha) => commitView(repository, sha)),
      files: page === 1 ? changedFiles(repository, common, head) : undefined,
    },
  };
}

const changedFiles = ({ store, github }: Repository, base: string, head: string): object[] =>
  diffCommits(store, base, head)
    .slice(0, github.limits.compareFiles)
    .map((file) => fileView(github.withheldPatch(file)));
