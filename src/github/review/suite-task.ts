// "Re-run all checks" names a commit alone. Our earlier runs on it say what it was checked for.
import { z } from "zod";
import { allPages } from "../../sources/github/api.js";
import { fetchRuns } from "./check-run.js";
import { rerunTask } from "./events.js";
import type { Job } from "./job.js";
import { pullSchema } from "./pull.js";
import { subjectKey } from "./run-id.js";
import type { SuiteTask, Task } from "./task.js";

export async function fetchReruns(job: Job, task: SuiteTask): Promise<Task[]> {
  const runs = await fetchRuns(job, job.app.id, task.headSha);
  const latest = new Map(runs.toReversed().map((run) => [subjectKey(run.runId.subject), run]));
  if (latest.size > 0)
    return [...latest.values()].map((run) => rerunTask(task, run.runId.subject, task.headSha, run.id));

  const pulls = await allPages(z.array(pullSchema), "the open pull requests", (page) =>
    job.octokit.rest.pulls.list({ ...job.repo, state: "open", ...page }),
  );
  return pulls
    .filter(({ headSha }) => headSha === task.headSha)
    .map(({ number }) => rerunTask(task, { kind: "pull", number }, task.headSha));
}
