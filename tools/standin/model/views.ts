// The JSON that GitHub shows of each thing, in answers and in webhooks. Fields that no reviewer needs are left out.
import { crc32 } from "node:zlib";
import type { Installation } from "./accounts.js";
import type { CheckRun } from "./check-run.js";
import type { GitHub } from "./github.js";
import type { Pull } from "./pull.js";
import type { Repository } from "./repository.js";

export const userView = (login: string): object => ({
  login,
  id: crc32(login),
  type: login.endsWith("[bot]") ? "Bot" : "User",
});

export const htmlUrl = (repository: Repository): string => `${repository.github.url}/${repository.fullName}`;

export const shortRepositoryView = (repository: Repository): object => ({
  id: repository.id,
  node_id: `R_${repository.id}`,
  name: repository.name,
  full_name: repository.fullName,
  private: repository.private,
});

export const repositoryView = (repository: Repository): object => ({
  ...shortRepositoryView(repository),
  owner: userView(repository.owner),
  html_url: htmlUrl(repository),
  url: `${repository.github.apiUrl}/repos/${repository.fullName}`,
  fork: repository.parent !== undefined,
  archived: false,
  default_branch: repository.defaultBranch,
});

export const appView = ({ app, url, installations }: GitHub): object => ({
  id: app.id,
  slug: app.slug,
  name: app.name,
  client_id: app.clientId,
  owner: userView(app.owner),
  html_url: `${url}/apps/${app.slug}`,
  permissions: app.permissions,
  events: app.events,
  installations_count: installations.length,
});

export const installationView = ({ app, url }: GitHub, installation: Installation): object => ({
  id: installation.id,
  account: userView(installation.account),
  app_id: app.id,
  app_slug: app.slug,
  html_url: `${url}/settings/installations/${installation.id}`,
  repository_selection: "selected",
  permissions: installation.permissions,
  events: app.events,
  suspended_at: installation.suspended ? new Date().toISOString() : null,
});

/** As lists have it, with no counts. */
export function shortPullView(pull: Pull): object {
  const side = (repository: Repository, ref: string, sha: string, gone = false): object => ({
    label: `${repository.owner}:${ref}`,
    ref,
    sha,
    user: userView(repository.owner),
    repo: gone ? null : repositoryView(repository),
  });
  return {
    id: pull.id,
    node_id: `PR_${pull.id}`,
    number: pull.number,
    state: pull.state,
    title: pull.title,
    body: null,
    draft: pull.draft,
    locked: false,
    user: userView("contributor"),
    html_url: `${htmlUrl(pull.repository)}/pull/${pull.number}`,
    updated_at: timestamp(pull.updatedAt),
    merge_commit_sha: null,
    head: side(pull.headRepository, pull.branch, pull.head, pull.forkDeleted),
    base: side(pull.repository, pull.base, pull.baseSnapshot),
  };
}

export const pullView = (pull: Pull): object => ({
  ...shortPullView(pull),
  merged: pull.merged,
  mergeable: null,
  maintainer_can_modify: false,
  commits: pull.commits().length,
  changed_files: pull.files().length,
  review_comments: pull.comments.length,
});

export function checkSuiteView(repository: Repository, run: CheckRun): object {
  // GitHub links no pull request from a fork to a suite.
  const pulls = repository.pulls.filter(
    (pull) => pull.head === run.head_sha && pull.state === "open" && pull.headRepository === repository,
  );
  const repo = { id: repository.id, name: repository.name };
  return {
    id: run.suiteId,
    head_sha: run.head_sha,
    head_branch: [...repository.branches].find(([, sha]) => sha === run.head_sha)?.[0] ?? null,
    status: run.status,
    conclusion: run.conclusion,
    app: run.app,
    pull_requests: pulls.map((pull) => ({
      id: pull.id,
      number: pull.number,
      head: { ref: pull.branch, sha: pull.head, repo },
      base: { ref: pull.base, sha: pull.baseSnapshot, repo },
    })),
  };
}

/** GitHub never shows a run's actions. */
export function checkRunView(repository: Repository, run: CheckRun): object {
  const { id, name, head_sha, status, conclusion, external_id, details_url, started_at, completed_at, app } = run;
  const suite = checkSuiteView(repository, run) as { pull_requests: object[] };
  return {
    ...{ id, name, head_sha, status, conclusion, external_id, details_url, started_at, completed_at, app },
    node_id: `CR_${id}`,
    html_url: `${htmlUrl(repository)}/runs/${id}`,
    output: { ...run.output, annotations_count: run.annotations.length },
    check_suite: suite,
    pull_requests: suite.pull_requests,
  };
}

/** GitHub's times have whole seconds. */
export const timestamp = (date = new Date()): string => date.toISOString().replace(/\.\d+/, "");
