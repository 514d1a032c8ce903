import { describe, expect, test } from "vitest";
import { tokenClient } from "../../src/github/setup/token-client.js";
import { SHOP, shopWith } from "../support/standin.js";

const PULL = { ...SHOP, pull_number: 1 };
const LINES = Array.from({ length: 30 }, (_, i) => `line ${i + 1}\n`).join("");
/** Two hunks: lines 2 to 8, and 22 to 28. */
const EDITED = LINES.replace("line 5\n", "five\n").replace("line 25\n", "twenty-five\n");

async function opened(options?) {
  const world = await shopWith({ "a.h": LINES, "b.h": "b\n" }, options);
  const pull = await world.repository.openPull({ files: { "a.h": EDITED } });
  const review = (comments, fields = {}) =>
    world.rest.pulls.createReview({
      ...PULL,
      event: "COMMENT",
      body: "Review",
      comments: comments.map((comment) => ({ path: "a.h", body: "Comment", ...comment })),
      ...fields,
    });
  const lines = async () => (await world.rest.pulls.listReviewComments(PULL)).data.map(({ line }) => line);
  return { ...world, pull, review, lines };
}

describe("anchors", () => {
  test("takes added, context and deleted lines, and ranges inside a hunk", async () => {
    const { review, lines } = await opened();
    await review([{ line: 5 }, { line: 2 }, { line: 25, side: "LEFT" }, { start_line: 22, line: 28 }]);
    expect(await lines()).toEqual([5, 2, 25, 28]);
  });

  test.each([
    [{ line: 9 }, "Line could not be resolved"],
    [{ line: 4, side: "LEFT" }, "Line could not be resolved"],
    [{ start_line: 5, line: 25 }, "same hunk"],
    [{ start_line: 5, line: 5 }, "must precede"],
    [{ path: "b.h", line: 1 }, "Path could not be resolved"],
    [{ line: 5, subject_type: "line" }, "Field is not defined"],
    [{ line: "5" }, "must be integer"],
    [{ line: 5, body: undefined }, "required property 'body'"],
  ])("%j fails the whole review", async (bad, message) => {
    const { review, pull } = await opened();
    await expect(review([{ line: 5 }, bad])).rejects.toMatchObject({
      status: 422,
      message: expect.stringContaining(message),
    });
    expect([pull.reviews, pull.comments]).toEqual([[], []]);
  });

  test("a file whose patch is withheld has none", async () => {
    const { review, rest } = await opened({ limits: { patchLines: 5 } });
    expect((await rest.pulls.listFiles(PULL)).data[0]).not.toHaveProperty("patch");
    await expect(review([{ line: 5 }])).rejects.toThrow("Line could not be resolved");
  });
});

test("refuses a commit that was forced away, a missing or long body, and a review after a pending one", async () => {
  const { review, pull } = await opened();
  const old = pull.head;
  await pull.forcePush({ "a.h": EDITED });
  await expect(review([], { commit_id: old })).rejects.toThrow("not part of the pull request");
  await expect(review([], { body: undefined })).rejects.toThrow("Body is required");
  await expect(review([], { body: "x".repeat(65_537) })).rejects.toThrow("too long");
  await review([], { event: undefined });
  await expect(review([])).rejects.toThrow("one pending review");
});

test("a comment follows its line through a push and a rebase, and is outdated when the line changes", async () => {
  const { review, pull, repository, lines } = await opened();
  await review([{ line: 5 }, { line: 25 }, { line: 25, side: "LEFT" }]);
  await pull.push({ "a.h": `top\n${EDITED}` });
  expect(await lines()).toEqual([6, 26, 25]);
  await repository.commit({ "a.h": LINES.replace("line 15\n", "") });
  await pull.rebase();
  expect(await lines()).toEqual([6, 25, 24]);
  await pull.push({ "a.h": repository.file("a.h", pull.head).bytes.toString().replace("five", "5") });
  expect(await lines()).toEqual([null, 25, 24]);
});

describe("suggestions", () => {
  test("replace their lines in one commit, and an empty one deletes", async () => {
    const { review, pull, repository } = await opened();
    await review([
      { line: 5, body: "````suggestion\n```\nV\n````" },
      { start_line: 26, line: 27, body: "```suggestion\n```" },
    ]);
    await pull.applySuggestions();
    const expected = EDITED.replace("five\n", "```\nV\n").replace("line 26\nline 27\n", "");
    expect(repository.file("a.h", pull.head).bytes.toString()).toBe(expected);
    expect(pull.commits()).toHaveLength(2);
  });

  test("cannot span a deleted line", async () => {
    const { review, pull } = await opened();
    await review([{ start_line: 4, line: 5, body: "```suggestion\nx\n```" }]);
    expect(() => pull.applySuggestions()).toThrow("deleted lines");
  });
});

test("resolving a thread takes contents: write, and minimizing does not", async () => {
  const { github, octokit, review, pull } = await opened();
  await review([{ line: 5 }]);
  const { repository } = await octokit.graphql(`{ repository(owner: "acme", name: "shop") { pullRequest(number: 1) {
    reviewThreads(first: 100) { nodes { id comments(first: 1) { nodes { id author { login } } } } } } } }`);
  const [{ id, comments }] = repository.pullRequest.reviewThreads.nodes;
  expect(comments.nodes[0].author.login).toBe("headerbot");
  const resolve = `mutation { resolveReviewThread(input: { threadId: "${id}" }) { thread { isResolved } } }`;

  await github.grant("acme", { contents: "read", pull_requests: "write" });
  const limited = tokenClient(github.apiUrl, github.installationToken("acme"));
  await expect(limited.graphql(resolve)).rejects.toMatchObject({ errors: [{ type: "FORBIDDEN" }] });
  await limited.graphql(
    `mutation { minimizeComment(input: { subjectId: "${comments.nodes[0].id}", classifier: OUTDATED }) { clientMutationId } }`,
  );
  expect(pull.comments[0]).toMatchObject({ minimized: "OUTDATED", resolvedBy: undefined });
  await octokit.graphql(resolve);
  expect(pull.comments[0].resolvedBy).toBe("headerbot[bot]");
});

test.each([
  ["reviewThreads { totalCount }", "`first` or `last`"],
  ["reviewThreads(first: 101) { totalCount }", "exceeds the limit"],
  ["threads { totalCount }", 'Cannot query field "threads"'],
  ["milestone { id }", "The stand-in has no PullRequest.milestone"],
])("GraphQL refuses %s", async (fields, message) => {
  const { octokit } = await opened();
  const query = `{ repository(owner: "acme", name: "shop") { pullRequest(number: 1) { ${fields} } } }`;
  await expect(octokit.graphql(query)).rejects.toThrow(message);
});
