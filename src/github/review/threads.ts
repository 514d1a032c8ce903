// Closes the threads of findings that are gone. It is a courtesy, so a failure here never costs the review.
import { z } from "zod";
import { parseFindingMarker, shortPrint } from "../../report/markdown/marker.js";
import { chunks, errorTypesOf, expectShape, isRefusal, messageOf, statusOf } from "../../sources/github/api.js";
import type { Account, Session } from "./session.js";

const THREADS_QUERY = `query($owner: String!, $name: String!, $number: Int!, $after: String) {
  repository(owner: $owner, name: $name) {
    pullRequest(number: $number) {
      reviewThreads(first: 100, after: $after) {
        pageInfo { hasNextPage endCursor }
        nodes { id isResolved comments(first: 1) { nodes { id body isMinimized author { login } } } }
      }
    }
  }
}`;

const MUTATIONS = {
  resolve: (id: string) => `resolveReviewThread(input: { threadId: ${id} }) { thread { id isResolved } }`,
  minimize: (id: string) =>
    `minimizeComment(input: { subjectId: ${id}, classifier: RESOLVED }) { minimizedComment { isMinimized } }`,
};
const MUTATIONS_PER_REQUEST = 30;
const ATTEMPTS = 3;

const commentSchema = z.object({
  id: z.string(),
  body: z.string(),
  isMinimized: z.boolean().nullish(),
  author: z.object({ login: z.string() }).nullish(),
});
const threadsSchema = z.object({
  pageInfo: z.object({ hasNextPage: z.boolean(), endCursor: z.string().nullish() }),
  nodes: z.array(
    z.object({ id: z.string(), isResolved: z.boolean(), comments: z.object({ nodes: z.array(commentSchema) }) }),
  ),
});
const answerSchema = z.object({ repository: z.object({ pullRequest: z.object({ reviewThreads: threadsSchema }) }) });

interface OpenThread {
  readonly threadId: string;
  readonly commentId: string;
}

/** `gone` holds short fingerprints. Each is closed once, so a thread that a person opens again stays open. */
export async function closeThreads(session: Session, account: Account, number: number, gone: string[]): Promise<void> {
  const keyOf = (print: string): string => `closed:1:${number}:${print}`;
  const prints = new Set(gone.filter((print) => !session.cache.get(keyOf(print))));
  for (let attempt = 1; attempt <= ATTEMPTS && prints.size > 0; attempt++) {
    try {
      await close(session, account, await fetchOpenThreads(session, account, number, prints));
      for (const print of prints) session.cache.put(keyOf(print), Uint8Array.of(1));
      return await session.cache.flush();
    } catch (error) {
      session.signal?.throwIfAborted();
      session.log.warn({ attempt, reason: messageOf(error) }, "could not close the threads of fixed findings");
      if (isRefusal(error)) return;
    }
  }
}

async function fetchOpenThreads(
  { octokit, repo }: Session,
  account: Account,
  number: number,
  prints: ReadonlySet<string>,
): Promise<OpenThread[]> {
  const logins = [account.login, account.login.replace(/\[bot\]$/, "")];
  const open: OpenThread[] = [];
  for (let after: string | null | undefined; ;) {
    const answer = await octokit.graphql(THREADS_QUERY, { owner: repo.owner, name: repo.repo, number, after });
    const { pageInfo, nodes } = expectShape(answerSchema, answer, "the threads").repository.pullRequest.reviewThreads;
    for (const { id, isResolved, comments } of nodes) {
      const [first] = comments.nodes;
      if (!first?.author || !logins.includes(first.author.login) || isResolved || first.isMinimized) continue;
      const fingerprint = parseFindingMarker(first.body);
      if (fingerprint && prints.has(shortPrint(fingerprint))) open.push({ threadId: id, commentId: first.id });
    }
    if (!pageInfo.hasNextPage) return open;
    after = pageInfo.endCursor;
  }
}

async function close(session: Session, account: Account, threads: readonly OpenThread[]): Promise<void> {
  if (account.mayResolve) {
    try {
      return await mutate(
        session,
        "resolve",
        threads.map(({ threadId }) => threadId),
      );
    } catch (error) {
      if (!errorTypesOf(error).includes("FORBIDDEN") && !(statusOf(error) === 403 && isRefusal(error))) throw error;
    }
  }
  await mutate(
    session,
    "minimize",
    threads.map(({ commentId }) => commentId),
  );
}

async function mutate({ octokit }: Session, mutation: keyof typeof MUTATIONS, ids: readonly string[]): Promise<void> {
  for (const batch of chunks(ids, MUTATIONS_PER_REQUEST)) {
    const parameters = batch.map((_, i) => `$id${i}: ID!`).join(", ");
    const fields = batch.map((_, i) => `m${i}: ${MUTATIONS[mutation](`$id${i}`)}`).join("\n");
    const variables = Object.fromEntries(batch.map((id, i) => [`id${i}`, id]));
    const answer = await octokit.graphql(`mutation(${parameters}) { ${fields} }`, variables);
    const answered = z.record(z.string(), z.object({})).refine((all) => Object.keys(all).length === batch.length);
    expectShape(answered, answer, "closing threads");
  }
}
