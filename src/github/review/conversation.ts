// The review of one push. What was said before is read back from GitHub, so every step here is safe to repeat.
import { z } from "zod";
import { findAnchor, PullDiff } from "../../report/markdown/anchor.js";
import { type InlineComment, renderComment } from "../../report/markdown/comment.js";
import { parseReviewMarker, type ReviewMarker, shortPrint } from "../../report/markdown/marker.js";
import { renderReviewBody } from "../../report/markdown/review-body.js";
import { type Finding, reaches } from "../../review/result.js";
import { allPages, expectShape, isRefusal, messageOf, statusOf } from "../../sources/github/api.js";
import { fetchFixable } from "./fixed-files.js";
import { fetchPullFiles, isCurrent, type Pull } from "./pull.js";
import type { Reviewed } from "./review-change.js";
import type { Account, Session } from "./session.js";
import { closeThreads } from "./threads.js";

/** `refused`: the account may not review here. `moved`: the pull request has changed since it was analysed. */
export type Posting = "posted" | "nothing-new" | "moved" | "refused";

export interface Conversation {
  readonly account: Account;
  readonly pull: Pull;
  readonly reviewed: Reviewed;
  /** Where all the findings are. */
  readonly checkUrl?: string;
}

interface OwnReview {
  readonly id: number;
  readonly isPending: boolean;
  readonly marker: ReviewMarker;
}

interface ReviewContent {
  readonly comments: readonly (InlineComment & { readonly finding: Finding })[];
  /** New findings with no place inside the diff. */
  readonly outside: readonly Finding[];
  /** New findings past `max_comments`. */
  readonly overflow: readonly Finding[];
}

const reviewsSchema = z.array(
  z.object({
    id: z.number(),
    state: z.string(),
    body: z.string().nullish(),
    user: z.object({ login: z.string() }).nullish(),
  }),
);

/** Posts what is new as one review, and closes the threads of what is gone. */
export async function ensureReview(session: Session, conversation: Conversation): Promise<Posting> {
  try {
    return await converse(session, conversation);
  } catch (error) {
    if (!isRefusal(error)) throw error;
    session.log.warn({ reason: messageOf(error) }, "GitHub refused the review");
    return "refused";
  }
}

async function converse(session: Session, conversation: Conversation): Promise<Posting> {
  const { account, pull, reviewed } = conversation;
  const own = await fetchOwnReviews(session, conversation);
  const earlier = own.filter(({ isPending }) => !isPending).map(({ marker }) => marker);
  const content = earlier.some((marker) => isAbout(marker, pull))
    ? undefined
    : await compose(session, conversation, earlier);
  const present = new Set(reviewed.review.findings.map(printOf));
  const gone = earlier.flatMap(({ commented }) => commented).filter((print) => !present.has(print));
  if (!content && gone.length === 0) return "nothing-new";

  // The list of files follows the newest head, so this comes after it.
  if (!(await isCurrent(session, pull))) return "moved";
  session.signal?.throwIfAborted();
  if (content) {
    // A call that failed halfway can leave a pending review, which blocks every later one.
    for (const { id } of own.filter(({ isPending }) => isPending)) await deletePending(session, pull, id);
    if (!(await post(session, conversation, content))) return "moved";
  }
  await closeThreads(session, account, pull.number, gone);
  return content ? "posted" : "nothing-new";
}

async function compose(
  session: Session,
  { pull, reviewed }: Conversation,
  earlier: readonly ReviewMarker[],
): Promise<ReviewContent | undefined> {
  const { commentOn, maxComments } = reviewed.configuration.inForce.settings;
  const commented = new Set(earlier.flatMap((marker) => marker.commented));
  const mentioned = new Set(earlier.flatMap((marker) => marker.mentioned));
  const due = reviewed.review.findings.filter(({ severity }) => reaches(severity, commentOn));
  const uncommented = due.filter((finding) => !commented.has(printOf(finding)));
  const isNew = (finding: Finding): boolean => !mentioned.has(printOf(finding));
  // What an earlier review had no room for gets its comment once others are fixed.
  let spareRoom = maxComments - (due.length - uncommented.length) - uncommented.filter(isNew).length;
  const candidates = uncommented.filter((finding) => spareRoom > 0 || isNew(finding));
  if (candidates.length === 0) return undefined;

  const places = candidates.flatMap((finding) => [finding, ...finding.related]);
  const paths = new Set(places.map(({ path }) => path).filter((path) => reviewed.changedPaths.has(path)));
  const diff = new PullDiff(await fetchPullFiles(session, pull.number, paths));
  const inside = new Set(candidates.filter((finding) => findAnchor(finding, diff)));
  const chosen = [...inside].filter((finding) => isNew(finding) || spareRoom-- > 0);
  const [inline, overflow] = [chosen.slice(0, maxComments), chosen.slice(maxComments)];
  const outside = candidates.filter((finding) => !inside.has(finding) && isNew(finding));
  if (chosen.length + outside.length === 0) return undefined;

  const { files } = await fetchFixable(session, reviewed, inline);
  const comments = inline.map((finding) => ({ finding, ...renderComment(finding, diff, files, reviewed.links) }));
  return { comments, outside, overflow };
}

/** False when the head moved first. */
async function post(session: Session, conversation: Conversation, content: ReviewContent): Promise<boolean> {
  const { octokit, repo } = session;
  const { pull, reviewed, checkUrl } = conversation;
  const address = { ...repo, pull_number: pull.number };
  const bodyOf = ({ comments, outside, overflow }: ReviewContent): string => {
    const inline = comments.map(({ finding }) => finding);
    return renderReviewBody({ inline, outside, overflow, baseKey: pull.baseKey, links: reviewed.links, checkUrl });
  };
  const create = async (content: ReviewContent): Promise<void> => {
    const { data } = await octokit.rest.pulls.createReview({
      ...address,
      commit_id: pull.headSha,
      event: "COMMENT",
      body: bodyOf(content),
      comments: content.comments.map(({ anchor, body }) => ({ ...anchor, body })),
    });
    expectShape(z.object({ id: z.number() }), data, "the new review");
  };

  try {
    await create(content);
  } catch (error) {
    if (statusOf(error) !== 422 || !isRefusal(error) || content.comments.length === 0) throw error;
    // GitHub does not say which anchor it disliked, and may have kept the body. So the body gets every finding.
    if (!(await isCurrent(session, pull))) return false;
    session.log.warn({ reason: messageOf(error) }, "GitHub refused the inline comments");
    const plain = {
      ...content,
      comments: [],
      outside: [...content.comments.map(({ finding }) => finding), ...content.outside],
    };
    const kept = (await fetchOwnReviews(session, conversation)).find(({ marker }) => isAbout(marker, pull));
    if (kept?.isPending) await deletePending(session, pull, kept.id);
    if (!kept || kept.isPending) await create(plain);
    else await octokit.rest.pulls.updateReview({ ...address, review_id: kept.id, body: bodyOf(plain) });
  }
  return true;
}

async function fetchOwnReviews({ octokit, repo }: Session, { account, pull }: Conversation): Promise<OwnReview[]> {
  const reviews = await allPages(reviewsSchema, "the reviews", (page) =>
    octokit.rest.pulls.listReviews({ ...repo, pull_number: pull.number, ...page }),
  );
  return reviews.flatMap(({ id, state, body, user }) => {
    const marker = user?.login === account.login ? parseReviewMarker(body ?? "") : undefined;
    return marker ? [{ id, isPending: state === "PENDING", marker }] : [];
  });
}

async function deletePending({ octokit, repo }: Session, pull: Pull, id: number): Promise<void> {
  await octokit.rest.pulls.deletePendingReview({ ...repo, pull_number: pull.number, review_id: id });
}

const isAbout = ({ head, baseKey }: ReviewMarker, pull: Pull): boolean =>
  head === pull.headSha && baseKey === pull.baseKey;

const printOf = ({ fingerprint }: Finding): string => shortPrint(fingerprint);
