// Pull requests, as they are read.
import { found, paged, type RepositoryCall } from "../http/request.js";
import { repositoryRoute, type Route } from "../http/route.js";
import type { Pull } from "../model/pull.js";
import { pullView, shortPullView } from "../model/views.js";
import { commitView, fileView } from "./repositories.js";

const MAX_LISTED_COMMITS = 250;

export const pullRoutes: Route[] = [
  repositoryRoute("GET /pulls", "pull_requests:read", (call) => {
    const { state = "open", head, base } = Object.fromEntries(call.url.searchParams);
    const pulls = call.repository.pulls
      .filter((pull) => state === "all" || pull.state === state)
      .filter((pull) => !head || head === `${pull.headRepository.owner}:${pull.branch}`)
      .filter((pull) => !base || base === pull.base);
    return paged(call, pulls.reverse(), shortPullView);
  }),
  repositoryRoute("GET /pulls/{pull_number}", "pull_requests:read", (call) => ({ json: pullView(pullOf(call)) })),
  repositoryRoute("GET /pulls/{pull_number}/files", "pull_requests:read", (call) =>
    paged(call, pullOf(call).files().slice(0, call.github.limits.pullFiles), fileView),
  ),
  repositoryRoute("GET /pulls/{pull_number}/commits", "pull_requests:read", (call) =>
    paged(call, pullOf(call).commits().slice(0, MAX_LISTED_COMMITS), (sha) => commitView(call.repository, sha)),
  ),
];

export const pullOf = ({ repository, params }: RepositoryCall): Pull =>
  found(repository.pulls[Number(params.pull_number) - 1]);
