// Finding, starting and completing our check runs. A write may have taken effect although it failed, and annotations
// can only be added, so a run that is picked up again is first asked what it already has.
import { z } from "zod";
import { type Annotation, annotationKey } from "../../report/markdown/annotations.js";
import type { Output } from "../../report/markdown/summary.js";
import { allPages, chunks, expectShape, type Remote } from "../../sources/github/api.js";
import { CHECK_NAME, formatRunId, parseRunId, type RunId } from "./run-id.js";

const MAX_ANNOTATIONS_PER_REQUEST = 50;

export interface Run {
  readonly id: number;
  readonly runId: RunId;
  readonly isCompleted: boolean;
  readonly conclusion?: string;
  readonly url?: string;
  /** An earlier attempt started it. */
  readonly isResumed: boolean;
}

export interface Completion {
  readonly conclusion: "success" | "failure" | "cancelled";
  readonly output: Output;
  readonly annotations?: readonly Annotation[];
  readonly actions?: { label: string; description: string; identifier: string }[];
}

const runSchema = z.object({
  id: z.number(),
  status: z.string(),
  conclusion: z.string().nullish(),
  external_id: z.string().nullish(),
  html_url: z.string().nullish(),
  app: z.object({ id: z.number() }).nullish(),
});
const runsSchema = z.object({ check_runs: z.array(runSchema) }).transform((answer) => answer.check_runs);
const annotationsSchema = z.array(
  z.object({ path: z.string(), start_line: z.number(), message: z.string().catch("") }),
);

/** The App's runs on a commit, newest first. */
export async function fetchRuns({ octokit, repo }: Remote, appId: number, sha: string): Promise<Run[]> {
  const runs = await allPages(runsSchema, "the check runs", (page) =>
    octokit.rest.checks.listForRef({
      ...repo,
      ref: sha,
      check_name: CHECK_NAME,
      app_id: appId,
      filter: "all",
      ...page,
    }),
  );
  return runs
    .sort((a, b) => b.id - a.id)
    .flatMap((run) => {
      const runId = !run.app || run.app.id === appId ? parseRunId(run.external_id) : undefined;
      return runId ? [toRun(run, runId, true)] : [];
    });
}

export async function startRun({ octokit, repo }: Remote, sha: string, runId: RunId): Promise<Run> {
  const { data } = await octokit.rest.checks.create({
    ...repo,
    name: CHECK_NAME,
    head_sha: sha,
    external_id: formatRunId(runId),
    status: "in_progress",
  });
  return toRun(expectShape(runSchema, data, "the new check run"), runId, false);
}

export async function completeRun(remote: Remote, run: Run, completion: Completion): Promise<void> {
  const { conclusion, output, annotations = [], actions } = completion;
  const batches = chunks(await withoutPosted(remote, run, annotations), MAX_ANNOTATIONS_PER_REQUEST);
  const last = batches.pop();
  for (const batch of batches) {
    remote.signal?.throwIfAborted();
    await updateRun(remote, run.id, { output: { ...output, annotations: batch } });
  }
  await updateRun(remote, run.id, {
    status: "completed",
    conclusion,
    output: { ...output, annotations: last },
    actions,
  });
}

export async function updateRun({ octokit, repo }: Remote, id: number, fields: object): Promise<void> {
  const { data } = await octokit.rest.checks.update({ ...repo, check_run_id: id, ...fields });
  expectShape(z.object({ id: z.number() }), data, "the updated check run");
}

async function withoutPosted(remote: Remote, run: Run, all: readonly Annotation[]): Promise<readonly Annotation[]> {
  if (!run.isResumed || all.length === 0) return all;
  const posted = await allPages(annotationsSchema, "the annotations", (page) =>
    remote.octokit.rest.checks.listAnnotations({ ...remote.repo, check_run_id: run.id, ...page }),
  );
  const keys = new Set(posted.map(annotationKey));
  return all.filter((annotation) => !keys.has(annotationKey(annotation)));
}

function toRun(run: z.infer<typeof runSchema>, runId: RunId, isResumed: boolean): Run {
  const { id, status, conclusion, html_url: url } = run;
  const isCompleted = status === "completed";
  return { id, runId, isCompleted, conclusion: conclusion ?? undefined, url: url ?? undefined, isResumed };
}
