// Reviews and review comments.
import { found, paged, Refusal, type Reply, type RepositoryCall, unprocessable } from "../http/request.js";
import { repositoryRoute, type Route } from "../http/route.js";
import { nextId } from "../model/accounts.js";
import {
  type Anchor,
  anchorOf,
  currentPlace,
  type DraftComment,
  type Review,
  type ReviewComment,
} from "../model/comments.js";
import type { Pull } from "../model/pull.js";
import { htmlUrl, timestamp, userView } from "../model/views.js";
import { pullOf } from "./pulls.js";

interface DraftReview {
  commit_id?: string;
  body?: string;
  event?: keyof typeof STATES;
  comments?: DraftComment[];
}

const STATES = { COMMENT: "COMMENTED", APPROVE: "APPROVED", REQUEST_CHANGES: "CHANGES_REQUESTED" };
const READ = "pull_requests:read";
const WRITE = "pull_requests:write";

export const reviewRoutes: Route[] = [
  repositoryRoute("POST /pulls/{pull_number}/reviews", WRITE, createReview),
  repositoryRoute("GET /pulls/{pull_number}/reviews", READ, (call) => {
    const pull = pullOf(call);
    const visible = pull.reviews.filter(({ state, author }) => state !== "PENDING" || author === call.actor.login);
    return paged(call, visible, (review) => reviewView(pull, review));
  }),
  repositoryRoute<{ body: string }>("PUT /pulls/{pull_number}/reviews/{review_id}", WRITE, (call) => {
    const review = reviewOf(call);
    review.body = checkedBody(call, call.body.body);
    return { json: reviewView(pullOf(call), review) };
  }),
  repositoryRoute("DELETE /pulls/{pull_number}/reviews/{review_id}", WRITE, (call) => {
    const [pull, review] = [pullOf(call), reviewOf(call)];
    if (review.state !== "PENDING") throw unprocessable("Can not delete a non-pending pull request review");
    pull.reviews.splice(pull.reviews.indexOf(review), 1);
    return { json: reviewView(pull, review) };
  }),
  repositoryRoute("GET /pulls/{pull_number}/reviews/{review_id}/comments", READ, (call) => {
    const [pull, { id }] = [pullOf(call), reviewOf(call)];
    return paged(
      call,
      pull.comments.filter(({ reviewId }) => reviewId === id),
      (comment) => commentView(pull, comment),
    );
  }),
  repositoryRoute("GET /pulls/{pull_number}/comments", READ, (call) => {
    const pull = pullOf(call);
    return paged(call, pull.comments, (comment) => commentView(pull, comment));
  }),
  repositoryRoute<{ body: string }>("POST /pulls/{pull_number}/comments/{comment_id}/replies", WRITE, (call) => {
    const [pull, first] = commentOf(call);
    if (first.in_reply_to_id) throw unprocessable("Replies to replies are not supported");
    const body = checkedBody(call, call.body.body);
    const review = addReview(call, pull, { commit_id: pull.head, state: STATES.COMMENT, body: "" });
    const comment = addComment(pull, review, { ...first, in_reply_to_id: first.id }, body);
    return { status: 201, json: commentView(pull, comment) };
  }),
  repositoryRoute<{ body: string }>("PATCH /pulls/comments/{comment_id}", WRITE, (call) => {
    const [pull, comment] = commentOf(call);
    comment.body = checkedBody(call, call.body.body);
    return { json: commentView(pull, comment) };
  }),
];

/** One bad comment fails the whole review, and the answer does not say which. */
function createReview(call: RepositoryCall<DraftReview | undefined>): Reply {
  const pull = pullOf(call);
  const { commit_id = pull.head, body = "", event, comments = [] } = call.body ?? {};
  if (comments.some((comment) => "subject_type" in comment)) {
    throw unprocessable("Field is not defined on DraftPullRequestReviewComment");
  }
  if (pull.reviews.some(({ state, author }) => state === "PENDING" && author === call.actor.login)) {
    throw unprocessable("User can only have one pending review per pull request");
  }
  if (!pull.commits().includes(commit_id)) throw unprocessable("commit_id is not part of the pull request");
  if (event && event !== "APPROVE" && !body.trim()) throw unprocessable("Body is required for this event");
  if (comments.some((comment) => !comment.body.trim())) throw unprocessable("Body can't be blank");
  for (const text of [body, ...comments.map((comment) => comment.body)]) checkedBody(call, text);
  const anchors = comments.map((comment) => anchorOf(pull, commit_id, comment));
  const problems = new Set(anchors.filter((anchor) => typeof anchor === "string"));
  if (problems.size > 0) throw unprocessable([...problems].join(" and "));
  const review = addReview(call, pull, { commit_id, body, state: event ? STATES[event] : "PENDING" });
  // Nobody sees the comments of a pending review.
  if (event) comments.forEach((comment, i) => addComment(pull, review, anchors[i] as Anchor, comment.body));
  return { json: reviewView(pull, review) };
}

function addReview(
  { actor }: RepositoryCall,
  pull: Pull,
  fields: Pick<Review, "commit_id" | "state" | "body">,
): Review {
  pull.reviews.push({ ...fields, id: nextId(), author: actor.login, createdAt: timestamp() });
  return pull.reviews.at(-1)!;
}

function addComment(
  pull: Pull,
  review: Review,
  place: Anchor & { in_reply_to_id?: number },
  body: string,
): ReviewComment {
  const { id: reviewId, author, createdAt } = review;
  pull.comments.push({
    ...place,
    id: nextId(),
    reviewId,
    author,
    createdAt,
    body,
    resolvedBy: undefined,
    minimized: undefined,
  });
  return pull.comments.at(-1)!;
}

function checkedBody({ github }: RepositoryCall, body: string): string {
  const limit = github.limits.commentCharacters;
  if (Buffer.byteLength(body) > limit) throw unprocessable(`Body is too long (maximum is ${limit} characters)`);
  return body;
}

const reviewOf = (call: RepositoryCall): Review =>
  found(pullOf(call).reviews.find(({ id }) => `${id}` === call.params.review_id));

function commentOf({ repository, params }: RepositoryCall): [Pull, ReviewComment] {
  for (const pull of repository.pulls) {
    const comment = pull.comments.find(({ id }) => `${id}` === params.comment_id);
    if (comment) return [pull, comment];
  }
  throw new Refusal(404, "Not Found");
}

const reviewView = (pull: Pull, { id, author, body, state, commit_id, createdAt }: Review): object => ({
  ...{ id, body, state, commit_id },
  node_id: `PRR_${id}`,
  user: userView(author),
  submitted_at: state === "PENDING" ? undefined : createdAt,
  html_url: `${htmlUrl(pull.repository)}/pull/${pull.number}#pullrequestreview-${id}`,
});

function commentView(pull: Pull, comment: ReviewComment): object {
  const { id, path, body, side, diff_hunk, in_reply_to_id } = comment;
  const place = currentPlace(pull, comment);
  return {
    ...{ id, path, body, side, diff_hunk, in_reply_to_id },
    node_id: `PRRC_${id}`,
    pull_request_review_id: comment.reviewId,
    user: userView(comment.author),
    created_at: comment.createdAt,
    html_url: `${htmlUrl(pull.repository)}/pull/${pull.number}#discussion_r${id}`,
    subject_type: "line",
    commit_id: place ? pull.head : comment.commit_id,
    line: place?.line ?? null,
    start_line: place?.startLine ?? null,
    start_side: comment.start_side ?? null,
    position: place?.position ?? null,
    original_commit_id: comment.commit_id,
    original_line: comment.line,
    original_start_line: comment.start_line ?? null,
    original_position: comment.position,
  };
}
