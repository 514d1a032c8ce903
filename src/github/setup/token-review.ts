// The App's own steps, run once with a plain token: no queue, no webhook and no check run.
import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { expectShape, isRefusal, messageOf, statusOf, unlessRefused } from "../../sources/github/api.js";
import { LimitError } from "../../base/limits.js";
import { ensureReview, type Posting } from "../review/conversation.js";
import { fetchPull, type Pull } from "../review/pull.js";
import { type OnStage, type Reviewed, reviewPull } from "../review/review-change.js";
import type { Session } from "../review/session.js";

const PAUSES_MS = [500, 2000, 8000];
const ACTIONS_LOGIN = "github-actions[bot]";

const loginSchema = z.object({ login: z.string() });

export function fetchAndReview(
  session: Session,
  number: number,
  onStage: OnStage,
): Promise<{ pull: Pull; reviewed: Reviewed }> {
  return persist(session, async () => {
    const pull = await fetchPull(session, number);
    return { pull, reviewed: await reviewPull(session, pull, onStage) };
  });
}

export function postReview(session: Session, pull: Pull, reviewed: Reviewed): Promise<Posting> {
  return persist(session, async () => {
    // A token does not tell its permissions. Where resolving is refused, the comment is minimized.
    const account = { login: await fetchLogin(session), mayResolve: true };
    return ensureReview(session, { account, pull, reviewed });
  });
}

/** Runs a step again after a failure that may pass. Each step first reads what is done already, so nothing is doubled. */
export async function persist<T>({ log }: Session, step: () => Promise<T>): Promise<T> {
  for (const pause of PAUSES_MS) {
    try {
      return await step();
    } catch (error) {
      const isFinal = (statusOf(error) ?? 500) < 500 || /rate limit/i.test(messageOf(error));
      if (isFinal || isRefusal(error) || error instanceof LimitError) throw error;
      log.warn({ reason: messageOf(error) }, "trying again");
      await sleep(pause);
    }
  }
  return step();
}

/** Only a person's token may ask REST who it is. */
async function fetchLogin({ octokit }: Session): Promise<string> {
  const user = await unlessRefused(octokit.rest.users.getAuthenticated());
  if (user) return expectShape(loginSchema, user.data, "the token's user").login;
  const answer = await octokit.graphql("query { viewer { login } }").catch((error: unknown) => {
    if (statusOf(error) !== undefined && !isRefusal(error)) throw error;
    return { viewer: { login: ACTIONS_LOGIN } };
  });
  const { login } = expectShape(z.object({ viewer: loginSchema }), answer, "the token's user").viewer;
  return login.endsWith("[bot]") ? login : `${login}[bot]`;
}
