import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { SHOP, shopWith } from "../support/standin.js";

const FILES = {
  "a.h": "a\n",
  "a/é b.h": "b\n",
  "a-b/run.sh": { executable: "true\n" },
  link: { symlink: "a.h" },
  module: { submodule: "1".repeat(40) },
};
const git = (repository, ...args) =>
  execFileSync("git", ["-C", repository.store.folder, ...args], { encoding: "utf8" });

test("writes objects that git finds sound, and lists a tree as git does", async () => {
  const { github, repository } = await shopWith(FILES);
  const sha = await repository.commit({ "a/c/d.h": "d\n", "a.h": null });
  git(repository, "fsck", "--strict", "--no-dangling", "--no-progress", sha);
  const expected = git(repository, "ls-tree", "-r", "-t", "-z", sha);
  // The copy has none of the objects in memory.
  github.importRepository("acme/copy", repository.store.folder, sha);
  for (const repo of ["shop", "copy"]) {
    const headers = { authorization: `token ${github.installationToken("acme")}` };
    const { tree } = await (
      await fetch(`${github.apiUrl}/repos/acme/${repo}/git/trees/main?recursive=false`, { headers })
    ).json();
    expect(tree.map(({ mode, type, sha, path }) => `${mode} ${type} ${sha}\t${path}\0`).join("")).toBe(expected);
    expect(tree.find(({ path }) => path === "a-b/run.sh").size).toBe(5);
  }
});

test("truncates a tree, and caps and pages the changed files", async () => {
  const { repository, rest, octokit } = await shopWith(FILES, {
    limits: { treeEntries: 3, pullFiles: 110, compareFiles: 7 },
  });
  const files = Object.fromEntries(Array.from({ length: 120 }, (_, i) => [`new/${i}.h`, `${i}\n`]));
  const { head } = await repository.openPull({ files });
  const pull = { ...SHOP, pull_number: 1 };
  expect((await rest.git.getTree({ ...SHOP, tree_sha: head, recursive: "1" })).data).toMatchObject({
    truncated: true,
    tree: { length: 3 },
  });
  expect((await rest.pulls.get(pull)).data.changed_files).toBe(120);
  expect((await rest.pulls.listFiles(pull)).data).toHaveLength(30);
  expect((await rest.pulls.listFiles({ ...pull, per_page: 500 })).data).toHaveLength(100);
  expect(await octokit.paginate(rest.pulls.listFiles, pull)).toHaveLength(110);
  expect(
    (await rest.repos.compareCommitsWithBasehead({ ...SHOP, basehead: `main...${head}` })).data.files,
  ).toHaveLength(7);
});

test("gives each kind of change its status and its own patch", async () => {
  const { repository, rest } = await shopWith({ ...FILES, "gone.h": "gone\n", "z.h": "z\n" });
  const files = {
    "a.h": null,
    "b.h": "a\n",
    "c.bin": Buffer.of(0, 1),
    "gone.h": null,
    link: "file\n",
    "z.h": "diff --git x",
  };
  await repository.openPull({ files });
  const { data } = await rest.pulls.listFiles({ ...SHOP, pull_number: 1 });
  expect(data.map((file) => [file.previous_filename, file.filename, file.status, file.patch])).toEqual([
    ["a.h", "b.h", "renamed", undefined],
    [undefined, "c.bin", "added", undefined],
    [undefined, "gone.h", "removed", "@@ -1 +0,0 @@\n-gone"],
    [undefined, "link", "changed", "@@ -0,0 +1 @@\n+file"],
    [undefined, "z.h", "modified", "@@ -1 +1 @@\n-z\n+diff --git x\n\\ No newline at end of file"],
  ]);
});

test("base.sha is neither the merge base nor the tip", async () => {
  const { repository, rest } = await shopWith(FILES);
  const start = repository.tip();
  const snapshot = await repository.commit({ "x.h": "x\n" });
  const pull = await repository.openPull({ head: start, files: { "y.h": "y\n" }, fork: true });
  const tip = await repository.commit({ "z.h": "z\n" });
  expect((await rest.pulls.get({ ...SHOP, pull_number: 1 })).data.base.sha).toBe(snapshot);
  const { data } = await rest.repos.compareCommitsWithBasehead({ ...SHOP, basehead: `main...${pull.head}` });
  expect(data).toMatchObject({
    base_commit: { sha: tip },
    merge_base_commit: { sha: start },
    ahead_by: 1,
    behind_by: 2,
  });
  await expect(rest.repos.get({ owner: "contributor", repo: pull.headRepository.name })).rejects.toMatchObject({
    status: 404,
  });
});

test("a tarball comes by a redirect, with what git archive leaves out and alters", async () => {
  const { github, rest } = await shopWith({
    ".gitattributes": "b.h export-ignore\na.h eol=crlf\n",
    "a.h": "a\n",
    "b.h": "b\n",
  });
  const { data } = await rest.repos.downloadTarballArchive({ ...SHOP, ref: "main" });
  expect(github.requests.map(({ status }) => status)).toEqual([302, 200]);
  const content = execFileSync("tar", ["-xzO", "--wildcards", "acme-shop-*/*.h"], { input: Buffer.from(data) });
  expect(content.toString()).toBe("a\r\n");
});

test("GraphQL loses bytes that REST keeps", async () => {
  const latin = Buffer.of(0xe9, 10);
  const { octokit, rest } = await shopWith(
    { latin, binary: Buffer.of(0), long: "123456", link: { symlink: "latin" } },
    { limits: { blobTextBytes: 4 } },
  );
  const { data: file } = await rest.repos.getContent({ ...SHOP, path: "link" });
  const blob = "{ ... on Blob { text isTruncated } }";
  const { repository } = await octokit.graphql(`{ repository(owner: "acme", name: "shop") {
    a: object(oid: "${file.sha}") ${blob} b: object(expression: "main:binary") ${blob}
    c: object(expression: "main:long") ${blob} d: object(oid: "${"1".repeat(40)}") ${blob} } }`);
  expect(repository).toMatchObject({
    a: { text: "\ufffd\n" },
    b: { text: null },
    c: { text: "1234", isTruncated: true },
    d: null,
  });
  expect(Buffer.from((await rest.git.getBlob({ ...SHOP, file_sha: file.sha })).data.content, "base64")).toEqual(latin);
});

test("createCommitOnBranch keeps the mode, moves the pull request and refuses a stale head", async () => {
  const { github, repository, octokit } = await shopWith(FILES);
  const pull = await repository.openPull({ files: { "a.h": "b\n" } });
  const input = {
    branch: { repositoryNameWithOwner: "acme/shop", branchName: pull.branch },
    expectedHeadOid: pull.head,
    message: { headline: "Fix" },
    fileChanges: { additions: [{ path: "a-b/run.sh", contents: btoa("false\n") }] },
  };
  const commit = () =>
    octokit.graphql(
      "mutation($input: CreateCommitOnBranchInput!) { createCommitOnBranch(input: $input) { commit { oid } } }",
      { input },
    );
  expect((await commit()).createCommitOnBranch.commit.oid).toBe(pull.head);
  expect(repository.file("a-b/run.sh", pull.head)).toEqual({ bytes: Buffer.from("false\n"), mode: "100755" });
  expect(github.webhooks.events.at(-1).payload).toMatchObject({ action: "synchronize", after: pull.head });
  await expect(commit()).rejects.toMatchObject({ errors: [{ type: "STALE_DATA" }] });
});

test("the git data API drops all else without base_tree, and only fast-forwards", async () => {
  const { repository, rest } = await shopWith(FILES);
  const { data: tree } = await rest.git.createTree({
    ...SHOP,
    tree: [{ path: "n.h", mode: "100644", content: "n\n" }],
  });
  const commit = async (parents) =>
    (await rest.git.createCommit({ ...SHOP, message: "m", tree: tree.sha, parents })).data.sha;
  await expect(rest.git.updateRef({ ...SHOP, ref: "heads/main", sha: await commit([]) })).rejects.toThrow(
    "not a fast forward",
  );
  await rest.git.updateRef({ ...SHOP, ref: "heads/main", sha: await commit([repository.tip()]) });
  expect(git(repository, "ls-tree", "--name-only", repository.tip())).toBe("n.h\n");
});
