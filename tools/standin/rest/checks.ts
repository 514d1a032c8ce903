// Check runs. The schema holds most of their limits; here are those that it only describes in words.
import { found, paged, Refusal, type Reply, type RepositoryCall } from "../http/request.js";
import { repositoryRoute, type Route } from "../http/route.js";
import { type Actor, nextId } from "../model/accounts.js";
import type { Annotation, CheckRun } from "../model/check-run.js";
import { checkRunView, checkSuiteView, timestamp } from "../model/views.js";
import { commitOf } from "./repositories.js";

interface RunChange extends Partial<
  Pick<CheckRun, "name" | "status" | "conclusion" | "external_id" | "details_url" | "actions">
> {
  started_at?: string;
  completed_at?: string;
  output?: { title?: string; summary: string; text?: string; annotations?: Annotation[] };
}

const MAX_OUTPUT_BYTES = 65_535;
const MAX_MESSAGE_BYTES = 64 * 1024;
const MAX_TITLE_CHARACTERS = 255;
const MAX_RUNS_OF_ONE_NAME = 1000;

export const checkRoutes: Route[] = [
  repositoryRoute("POST /check-runs", "checks:write", createRun),
  repositoryRoute<RunChange>("PATCH /check-runs/{check_run_id}", "checks:write", (call) => {
    const run = runOf(call);
    if (appOf(call.actor).id !== run.app.id)
      throw new Refusal(403, "Invalid app_id: the check run belongs to another App");
    validate(call.body);
    return { json: change(call, run) };
  }),
  repositoryRoute("GET /check-runs/{check_run_id}", "checks:read", (call) => ({
    json: checkRunView(call.repository, runOf(call)),
  })),
  repositoryRoute("GET /check-runs/{check_run_id}/annotations", "checks:read", (call) =>
    paged(call, runOf(call).annotations, (annotation) => ({
      ...{ start_column: null, end_column: null, title: null, raw_details: null },
      ...annotation,
    })),
  ),
  repositoryRoute("GET /commits/{ref}/check-runs", "checks:read", (call) =>
    listRuns(call, call.repository.checkRunsOf(commitOf(call.repository, call.params.ref!))),
  ),
  repositoryRoute("GET /check-suites/{check_suite_id}", "checks:read", (call) => ({
    json: checkSuiteView(call.repository, found(runsOfSuite(call).at(-1))),
  })),
  repositoryRoute("GET /check-suites/{check_suite_id}/check-runs", "checks:read", (call) =>
    listRuns(call, runsOfSuite(call)),
  ),
];

function createRun(call: RepositoryCall<RunChange & { name: string; head_sha: string }>): Reply {
  const { repository, body } = call;
  const app = appOf(call.actor);
  if (commitOf(repository, body.head_sha) !== body.head_sha) throw invalid("head_sha", "must be a commit's hash");
  validate(body);
  const suite = repository.checkRunsOf(body.head_sha).filter((run) => run.app.id === app.id);
  const run: CheckRun = {
    ...{ id: nextId(), suiteId: suite[0]?.suiteId ?? nextId(), app, name: body.name, head_sha: body.head_sha },
    ...{
      status: "queued",
      conclusion: null,
      external_id: "",
      details_url: null,
      started_at: timestamp(),
      completed_at: null,
    },
    ...{ output: { title: null, summary: null, text: null }, annotations: [], actions: [] },
  };
  const namesakes = suite.filter(({ name }) => name === run.name);
  if (namesakes.length >= MAX_RUNS_OF_ONE_NAME)
    repository.checkRuns.splice(repository.checkRuns.indexOf(namesakes[0]!), 1);
  repository.checkRuns.push(run);
  echo(call, run, "created");
  return { status: 201, json: change(call, run) };
}

function change(call: RepositoryCall<RunChange>, run: CheckRun): object {
  const { name, status, conclusion, external_id, details_url, started_at, completed_at, actions, output } = call.body;
  const fields = Object.entries({ name, status, external_id, details_url, started_at, actions });
  Object.assign(run, Object.fromEntries(fields.filter(([, value]) => value !== undefined)));
  if (output) {
    run.output = { title: output.title!, summary: output.summary, text: output.text ?? run.output.text };
    run.annotations.push(...(output.annotations ?? []));
  }
  if (conclusion) {
    Object.assign(run, { status: "completed", conclusion, completed_at: completed_at ?? timestamp() });
    echo(call, run, "completed");
  } else if (run.status !== "completed") Object.assign(run, { conclusion: null, completed_at: null });
  return checkRunView(call.repository, run);
}

function validate({ status, conclusion, completed_at, output }: RunChange): void {
  if ((status === "completed" || completed_at) && !conclusion)
    throw invalid("conclusion", "is needed to complete a run");
  if (conclusion === "stale") throw invalid("conclusion", "can be stale only when GitHub sets it");
  if (!output) return;
  if (output.title === undefined) throw invalid("output.title", "wasn't supplied");
  for (const field of ["summary", "text"] as const) {
    if (Buffer.byteLength(output[field] ?? "") > MAX_OUTPUT_BYTES) {
      throw invalid(field, `exceeds a maximum bytesize of ${MAX_OUTPUT_BYTES}`);
    }
  }
  output.annotations?.forEach(validateAnnotation);
}

function validateAnnotation(annotation: Annotation): void {
  const { path, start_line, end_line, start_column, end_column, message, title = "", raw_details = "" } = annotation;
  if (!path || !message) throw invalid("annotations", "need a path and a message");
  if (start_line < 1 || end_line < start_line) throw invalid("annotations", "need lines that count from 1, in order");
  if (start_column !== undefined || end_column !== undefined) {
    if (start_line !== end_line) throw invalid("annotations", "may have columns only on one line");
    if ((start_column ?? 1) < 1 || (end_column ?? Infinity) < (start_column ?? 1)) {
      throw invalid("annotations", "need columns that count from 1, in order");
    }
  }
  if ([...title].length > MAX_TITLE_CHARACTERS) throw invalid("annotations", "have a title that is too long");
  if (Math.max(Buffer.byteLength(message), Buffer.byteLength(raw_details)) > MAX_MESSAGE_BYTES) {
    throw invalid("annotations", "have a message that is too long");
  }
}

/** Newest first. Unless `filter` is `all`, only the newest of each name. */
function listRuns(call: RepositoryCall, runs: readonly CheckRun[]): Reply {
  const { check_name, status, app_id, filter } = Object.fromEntries(call.url.searchParams);
  const isNewest = (run: CheckRun): boolean =>
    runs.findLast((other) => other.name === run.name && other.suiteId === run.suiteId) === run;
  const shown = runs
    .filter((run) => filter === "all" || isNewest(run))
    .filter((run) => run.name === (check_name ?? run.name) && run.status === (status ?? run.status))
    .filter((run) => !app_id || `${run.app.id}` === app_id);
  return paged(call, shown.reverse(), (run) => checkRunView(call.repository, run), "check_runs");
}

function echo({ github, repository, actor }: RepositoryCall, run: CheckRun, action: string): void {
  if (github.echoChecks)
    void repository.announce("check_run", { action, check_run: checkRunView(repository, run) }, actor.login);
}

function appOf({ app }: Actor): CheckRun["app"] {
  if (!app) throw new Refusal(403, "You must authenticate via a GitHub App.");
  return app;
}

const invalid = (field: string, problem: string): Refusal =>
  new Refusal(422, "Validation Failed", [
    { resource: "CheckRun", code: "custom", field, message: `${field} ${problem}` },
  ]);

const runOf = ({ repository, params }: RepositoryCall): CheckRun =>
  found(repository.checkRuns.find(({ id }) => `${id}` === params.check_run_id));

const runsOfSuite = ({ repository, params }: RepositoryCall): CheckRun[] =>
  repository.checkRuns.filter(({ suiteId }) => `${suiteId}` === params.check_suite_id);
