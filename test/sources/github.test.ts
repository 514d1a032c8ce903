import { Octokit } from "@octokit/rest";
import fc from "fast-check";
import { afterAll, beforeAll, expect, test } from "vitest";
import { fetchComparison } from "../../src/sources/github/compare.js";
import { deriveRoot, fetchRoot } from "../../src/sources/github/fetch-tree.js";
import { storePatchedBlobs } from "../../src/sources/github/patched-blobs.js";
import { readTrees, storeBlob, storedBlobs } from "../../src/sources/github/stored.js";
import { blobId } from "../../src/sources/blob-id.js";
import { memoryCache } from "../../src/store/cache.js";
import { startGitHub } from "../../tools/standin/index.js";

let github;
beforeAll(async () => void (github = await startGitHub({ limits: { treeEntries: 4 } })));
afterAll(() => github.close());

// Git sorts the folder `a` after `a.h` and the file `a` before it, and the same name can be either.
const pathOf = fc
  .array(fc.constantFrom("a", "a.h", "é b"), { minLength: 1, maxLength: 3 })
  .map((names) => names.join("/"));
const textOf = fc
  .array(fc.constantFrom("x\n", "y\r\n", "-- z\n", "\ufeff", "\n", "end"), { maxLength: 6 })
  .map((parts) => parts.join(""));
const filesOf = fc
  .array(fc.tuple(pathOf, textOf), { minLength: 1, maxLength: 8 })
  .map((files) => Object.fromEntries(files.filter(([path]) => !files.some(([other]) => other.startsWith(`${path}/`)))));

test("a truncated listing, a derived tree and patched blobs are what git has", async () => {
  let count = 0;
  const property = fc.asyncProperty(filesOf, filesOf, async (before, after) => {
    const repository = github.createRepository(`acme/trees${++count}`, before);
    const emptied = repository.createCommit(
      Object.fromEntries(Object.keys(before).map((path) => [path, null])),
      "main",
    );
    const sha = repository.createCommit(after, emptied);
    const octokit = new Octokit({ baseUrl: github.apiUrl, auth: github.installationToken("acme") });
    const remote = { octokit, repo: { owner: "acme", repo: repository.name }, cache: memoryCache() };
    const { cache } = remote;

    const baseRoot = await fetchRoot(remote, repository.tip());
    expect(baseRoot).toBe(repository.treeOf("main"));
    const comparison = await fetchComparison(remote, "main", sha);
    const headRoot = deriveRoot(cache, comparison);
    expect(headRoot).toBe(repository.treeOf(sha));

    for (const text of [...Object.values(before), ""]) storeBlob(cache, blobId(Buffer.from(text)), Buffer.from(text));
    storePatchedBlobs(cache, baseRoot, comparison.files);
    const { head } = readTrees(cache, baseRoot, headRoot);
    const texts = [...head].map(([path, { id }]) => [path, Buffer.from(storedBlobs(cache).read([id])[0]).toString()]);
    expect(Object.fromEntries(texts)).toEqual(after);
  });
  await fc.assert(property, { seed: 2, numRuns: 40 });
});

test("blobs in the cache alone name all that they lack, from `load` too", async () => {
  const [cache, bytes] = [memoryCache(), Buffer.from("x")];
  expect([storeBlob(cache, "0".repeat(40), bytes), storeBlob(cache, blobId(bytes), bytes)]).toEqual([false, true]);
  const missing = ["0".repeat(40), "1".repeat(40)];
  await expect(storedBlobs(cache).load([blobId(bytes), ...missing], () => {})).rejects.toMatchObject({ ids: missing });
});
