// Shows on the check run how far a long review has come. A quick one costs no request.
import { renderProgress } from "../../report/markdown/notices.js";
import { messageOf } from "../../sources/github/api.js";
import { type Run, updateRun } from "./check-run.js";
import type { OnStage } from "./review-change.js";
import type { Session } from "./session.js";

const FIRST_UPDATE_MS = 2000;
/** Each update is a write, which GitHub rations, so the pauses double up to this. */
const LONGEST_PAUSE_MS = 30_000;

/** No update is under way any more when this returns, so none can land on a completed run. */
export async function withProgress<T>(
  session: Session,
  run: Run | undefined,
  work: (onStage: OnStage) => Promise<T>,
): Promise<T> {
  let pause = FIRST_UPDATE_MS;
  let dueAt = Date.now() + pause;
  let update: Promise<void> | undefined;
  const onStage: OnStage = (stage, done, total) => {
    if (!run || update || done >= total || Date.now() < dueAt) return;
    pause = Math.min(pause * 2, LONGEST_PAUSE_MS);
    dueAt = Date.now() + pause;
    update = updateRun(session, run.id, { output: renderProgress(stage, done, total) })
      .catch((error) => session.log.warn({ reason: messageOf(error) }, "could not show progress"))
      .finally(() => (update = undefined));
  };
  try {
    return await work(onStage);
  } finally {
    dueAt = Infinity;
    await update;
  }
}
