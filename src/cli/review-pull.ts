// `headerbot review`.
import { appendFileSync } from "node:fs";
import { formatProblem } from "../config/load.js";
import { analyseStored } from "../github/review/analysis.js";
import type { Posting } from "../github/review/conversation.js";
import type { Reviewed } from "../github/review/review-change.js";
import type { Session } from "../github/review/session.js";
import { fetchVerdict, storedText } from "../github/review/verdict.js";
import { enterpriseApi, PUBLIC_API } from "../github/setup/site.js";
import { tokenClient } from "../github/setup/token-client.js";
import { fetchAndReview, persist, postReview } from "../github/setup/token-review.js";
import { jsonText } from "../report/json.js";
import { textReport } from "../report/text.js";
import { workflowCommands } from "../report/workflow-commands.js";
import { reaches } from "../review/result.js";
import { messageOf, statusOf } from "../sources/github/api.js";
import { dataDir, openStore } from "../store/store.js";
import { exitCodeOf, UsageError } from "./exit.js";
import { wantsColour, warn, withProgress } from "./terminal.js";

export interface ReviewOptions {
  readonly post?: boolean;
  /** `github` is for a workflow: annotations, and the step summary. */
  readonly format: "text" | "json" | "github";
}

const POSTINGS: Record<Posting, string> = {
  posted: "Posted the review.",
  "nothing-new": "There is nothing new to post.",
  moved: "Posted nothing: the pull request is closed, or has changed since it was read.",
  refused: "Posted nothing: the token may not write to this pull request. It needs `pull-requests: write`.",
};

export async function reviewCommand(name: string, options: ReviewOptions, version: string): Promise<void> {
  const { env } = process;
  const [, owner, repo, number] = /^([\w-]+)\/(?!\.\.?#)([\w.-]+)#([1-9]\d{0,9})$/.exec(name) ?? [];
  if (!owner || !repo)
    throw new UsageError([`${JSON.stringify(name)} names no pull request. Write OWNER/REPO#NUMBER.`]);
  const token = (env.GITHUB_TOKEN || env.GH_TOKEN)?.trim();
  if (!token) throw new UsageError(["Set GITHUB_TOKEN or GH_TOKEN to a token that may read the repository."]);
  const api = enterpriseApi(env) ?? (env.GITHUB_API_URL?.replace(/\/$/, "") || PUBLIC_API);

  const store = openStore(dataDir(env));
  const cache = store.cache(`remote:${api}/${owner}/${repo}`.toLowerCase());
  const report = ({ reason }: { reason?: string }, message: string): void =>
    warn(reason ? `${message}: ${reason}` : message);
  const session: Session = {
    octokit: tokenClient(api, token),
    repo: { owner, repo },
    cache,
    analyse: (request, onProgress) => analyseStored(request, cache, onProgress),
    log: { info: () => undefined, warn: report },
  };
  try {
    await reviewAndReport(session, Number(number), options, version);
  } catch (error) {
    throw explained(error, name, api);
  } finally {
    await store.close();
  }
}

async function reviewAndReport(
  session: Session,
  number: number,
  { post, format }: ReviewOptions,
  version: string,
): Promise<void> {
  const { pull, reviewed } = await withProgress(process.stderr, (onProgress) =>
    fetchAndReview(session, number, (_, done, total) => onProgress(done, total)),
  );
  const { review, configuration } = reviewed;
  for (const problem of configuration.inForce.problems) warn(`Using the defaults: ${formatProblem(problem)}`);
  for (const problem of configuration.proposed?.problems ?? []) warn(`After the merge: ${formatProblem(problem)}`);
  process.exitCode = exitCodeOf(review.findings, configuration.inForce.settings);

  const colour = wantsColour(process.stdout, process.env);
  const context = { readText: storedText(session, reviewed), showPath: String, colour, version };
  if (format !== "github") process.stdout.write(format === "json" ? jsonText(review) : textReport(review, context));
  let posting: Posting | undefined;
  try {
    if (post) posting = await postReview(session, pull, reviewed);
  } finally {
    if (format === "github") await reportToWorkflow(session, reviewed, posting);
  }
  if (!posting) return;
  // A fork's workflow never has a token that may write, and its annotations say all there is to say.
  if (format !== "github" && (posting === "refused" || posting === "moved")) throw new UsageError([POSTINGS[posting]]);
  warn(POSTINGS[posting]);
}

/** What has a comment gets no annotation beside it. The summary has everything. */
async function reportToWorkflow(session: Session, reviewed: Reviewed, posting: Posting | undefined): Promise<void> {
  const { commentOn } = reviewed.configuration.inForce.settings;
  const hasComments = posting === "posted" || posting === "nothing-new";
  const annotated = reviewed.review.findings.filter(({ severity }) => !hasComments || !reaches(severity, commentOn));
  process.stdout.write(workflowCommands(annotated, storedText(session, reviewed)));
  const file = process.env.GITHUB_STEP_SUMMARY;
  if (!file) return;
  const { output } = await persist(session, () => fetchVerdict(session, reviewed, false));
  appendFileSync(file, `## headerbot: ${output.title}\n\n${output.summary}\n`);
}

function explained(error: unknown, name: string, api: string): unknown {
  const status = statusOf(error);
  const reason = messageOf(error);
  if (status === 401)
    return new UsageError([`${api} does not accept the token (${reason}). Check that it has not expired.`]);
  if (status === 404) return new UsageError([`${api} has no ${name} that the token may read.`]);
  if (/rate limit/i.test(reason))
    return new UsageError([`The token has reached a rate limit (${reason}). Try again later.`]);
  if (status === 403) return new UsageError([`The token needs to read contents and pull requests (${reason}).`]);
  return status === undefined ? error : new UsageError([`Asking ${api} failed (${reason}).`]);
}
