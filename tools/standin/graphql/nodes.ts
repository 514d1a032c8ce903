// The stand-in's things as GraphQL objects. A function is a field that takes arguments or costs something.
import { readCommit } from "../git/commits.js";
import { notAccessible, permits } from "../http/auth.js";
import type { TokenCall } from "../http/request.js";
import type { Actor } from "../model/accounts.js";
import { currentPlace, type Review, type ReviewComment } from "../model/comments.js";
import type { Pull } from "../model/pull.js";
import type { Repository } from "../model/repository.js";
import { htmlUrl } from "../model/views.js";

export class TypedError extends Error {
  constructor(
    readonly type: string,
    message: string,
  ) {
    super(message);
  }
}

interface Page {
  first?: number;
  last?: number;
  after?: string | null;
  before?: string | null;
}

const MAX_PAGE = 100;

export function requirePermission(actor: Actor, repository: Repository, needs: string): void {
  if (!permits(actor, repository, needs)) throw new TypedError("FORBIDDEN", notAccessible(actor));
}

export function gitObjectNode(repository: Repository, oid: string): object | null {
  const object = repository.store.read(oid);
  if (!object) return null;
  if (object.type === "tree") return { __typename: "Tree", oid };
  if (object.type === "commit") {
    const { tree, message } = readCommit(repository.store, oid)!;
    return { __typename: "Commit", oid, message, url: `${htmlUrl(repository)}/commit/${oid}`, tree: { oid: tree } };
  }
  const { bytes } = object;
  const limit = repository.github.limits.blobTextBytes;
  const isBinary = bytes.subarray(0, 8000).includes(0);
  // Bytes that are not UTF-8 are lost.
  const text = (): string | null => (isBinary ? null : bytes.toString("utf8", 0, limit));
  return {
    __typename: "Blob",
    oid,
    byteSize: bytes.length,
    isBinary,
    isTruncated: !isBinary && bytes.length > limit,
    text,
  };
}

export function pullNode(actor: Actor, pull: Pull): object {
  const threads = pull.comments.filter((comment) => !comment.in_reply_to_id);
  const reviews = pull.reviews.filter(({ state, author }) => state !== "PENDING" || author === actor.login);
  return {
    __typename: "PullRequest",
    id: `PR_${pull.id}`,
    number: pull.number,
    isDraft: pull.draft,
    state: pull.merged ? "MERGED" : pull.state.toUpperCase(),
    headRefName: pull.branch,
    headRefOid: pull.head,
    baseRefName: pull.base,
    baseRefOid: pull.baseSnapshot,
    isCrossRepository: pull.headRepository !== pull.repository,
    reviewThreads: connection(threads, (first) => threadNode(actor, pull, first)),
    reviews: connection(reviews, (review) => reviewNode(actor, pull, review)),
  };
}

function threadNode(actor: Actor, pull: Pull, first: ReviewComment): object {
  const comments = pull.comments.filter((comment) => (comment.in_reply_to_id ?? comment.id) === first.id);
  const mayResolve = permits(actor, pull.repository, "contents:write");
  return {
    __typename: "PullRequestReviewThread",
    ...placeFields(pull, first),
    id: `PRRT_${first.id}`,
    diffSide: first.side,
    isResolved: first.resolvedBy !== undefined,
    isOutdated: () => !currentPlace(pull, first),
    // The schema makes this a user, so a bot keeps its suffix.
    resolvedBy: first.resolvedBy ? { login: first.resolvedBy } : null,
    viewerCanResolve: mayResolve && !first.resolvedBy,
    viewerCanUnresolve: mayResolve && !!first.resolvedBy,
    comments: connection(comments, (comment) => commentNode(actor, pull, comment)),
  };
}

const commentNode = (actor: Actor, pull: Pull, comment: ReviewComment): object => ({
  __typename: "PullRequestReviewComment",
  ...writtenFields(actor, pull, comment),
  ...placeFields(pull, comment),
  id: `PRRC_${comment.id}`,
  outdated: () => !currentPlace(pull, comment),
  originalCommit: { oid: comment.commit_id },
  pullRequestReview: () =>
    reviewNode(
      actor,
      pull,
      pull.reviews.find(({ id }) => id === comment.reviewId)!,
    ),
});

const reviewNode = (actor: Actor, pull: Pull, review: Review): object => ({
  __typename: "PullRequestReview",
  ...writtenFields(actor, pull, review),
  id: `PRR_${review.id}`,
  state: review.state,
  commit: { oid: review.commit_id },
  comments: connection(
    pull.comments.filter(({ reviewId }) => reviewId === review.id),
    (comment) => commentNode(actor, pull, comment),
  ),
});

export type Located =
  | { kind: "PR"; pull: Pull }
  | { kind: "PRR"; pull: Pull; written: Review }
  | { kind: "PRRC" | "PRRT"; pull: Pull; written: ReviewComment };

/** What a node id names, among the repositories that the caller reaches. */
export function locate({ github, actor }: TokenCall, nodeId: string): Located {
  const [kind, number] = nodeId.split("_");
  const isIt = ({ id }: { id: number }): boolean => `${id}` === number;
  for (const pull of github.repositories.filter((each) => actor.reaches(each)).flatMap(({ pulls }) => pulls)) {
    const [review, comment] = [pull.reviews.find(isIt), pull.comments.find(isIt)];
    if (kind === "PR" && isIt(pull)) return { kind, pull };
    if (kind === "PRR" && review) return { kind, pull, written: review };
    if ((kind === "PRRC" || kind === "PRRT") && comment) return { kind, pull, written: comment };
  }
  throw unresolved(nodeId);
}

export const unresolved = (nodeId: string): TypedError =>
  new TypedError("NOT_FOUND", `Could not resolve to a node with the global id of '${nodeId}'.`);

export function locatedNode(actor: Actor, located: Located): object {
  if (located.kind === "PR") return pullNode(actor, located.pull);
  if (located.kind === "PRR") return reviewNode(actor, located.pull, located.written);
  return (located.kind === "PRRT" ? threadNode : commentNode)(actor, located.pull, located.written);
}

const writtenFields = (
  actor: Actor,
  pull: Pull,
  { id, author, body, createdAt, minimized }: Review | ReviewComment,
): object => ({
  body,
  createdAt,
  databaseId: id,
  fullDatabaseId: `${id}`,
  // Here a bot's login has no `[bot]`.
  author: { __typename: author.endsWith("[bot]") ? "Bot" : "User", login: author.replace("[bot]", "") },
  viewerDidAuthor: author === actor.login,
  viewerCanMinimize: permits(actor, pull.repository, "pull_requests:write"),
  isMinimized: minimized !== undefined,
  minimizedReason: minimized?.toLowerCase() ?? null,
});

const placeFields = (pull: Pull, comment: ReviewComment): object => ({
  path: comment.path,
  line: () => currentPlace(pull, comment)?.line ?? null,
  startLine: () => currentPlace(pull, comment)?.startLine ?? null,
  originalLine: comment.line,
  originalStartLine: comment.start_line ?? null,
});

const connection =
  <T>(items: readonly T[], node: (item: T) => object) =>
  ({ first, last, after, before }: Page): object => {
    const size = first ?? last;
    if (size === undefined)
      throw new TypedError("MISSING_PAGINATION_BOUNDARIES", "You must provide a `first` or `last` value.");
    if (size > MAX_PAGE)
      throw new TypedError("EXCESSIVE_PAGINATION", `Requesting ${size} records exceeds the limit of ${MAX_PAGE}.`);
    const [low, high] = [after ? Number(atob(after)) + 1 : 0, before ? Number(atob(before)) : items.length];
    const start = first === undefined ? Math.max(low, high - size) : low;
    const end = Math.min(high, start + size);
    const edges = items.slice(start, end).map((item, i) => ({ node: node(item), cursor: btoa(`${start + i}`) }));
    const cursors = { startCursor: edges[0]?.cursor ?? null, endCursor: edges.at(-1)?.cursor ?? null };
    const pageInfo = { ...cursors, hasNextPage: end < items.length, hasPreviousPage: start > 0 };
    return { totalCount: items.length, edges, nodes: edges.map((edge) => edge.node), pageInfo };
  };
