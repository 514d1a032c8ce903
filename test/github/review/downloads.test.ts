import { describe, expect, test } from "vitest";
import { blobId } from "../../../src/sources/blob-id.js";
import {
  body,
  faulty,
  HEADER,
  matching,
  names,
  operations,
  places,
  SHOP,
  useGitHub,
  writes,
} from "../../support/github-world.js";

const world = useGitHub();
const ARCHIVE = "repos/download-tarball-archive";
const BLOB = "git/get-blob";

const headers = (count, text) =>
  Object.fromEntries(names(count).map((name, i) => [`lib${i % 5}/${name}.h`, `#pragma once\nint ${name}();\n${text}`]));
const count = (requests, operation) => operations(requests).filter((each) => each === operation).length;

async function check(repository, options) {
  const watch = world.watch(repository);
  const pull = await repository.openPull(options);
  return { pull, run: await pull.waitForCheck(), requests: watch() };
}

async function warmed(files) {
  const repository = world.repository({ ...SHOP, ...files });
  await check(repository, { files: { "shape.h": `${HEADER}// Warm.\n` } });
  return repository;
}

describe.concurrent("a cold repository", () => {
  test("is filled from one tarball", async ({ expect }) => {
    const { run, requests } = await check(world.repository({ ...SHOP, ...headers(40, "") }), {
      files: faulty("twice"),
    });
    expect(run.conclusion).toBe("failure");
    expect([ARCHIVE, BLOB, "graphql/repository"].map((operation) => count(requests, operation))).toEqual([1, 0, 0]);
  });

  test("has the files refetched that the tarball omits or alters", async ({ expect }) => {
    const repository = world.repository({
      ...SHOP,
      ".gitattributes": "main.cpp export-ignore\nshape.cpp export-subst\n*.h text eol=crlf\n",
      "shape.cpp": Buffer.from(`// $Format:%H$ caf\xe9\n${SHOP["shape.cpp"]}`, "latin1"),
    });
    const { pull, run, requests } = await check(repository, { files: faulty("twice") });
    expect([run.conclusion, count(requests, ARCHIVE)]).toEqual(["failure", 1]);
    // One query has the others. GraphQL cannot carry the file in Latin-1.
    expect(requests.filter(({ operation }) => operation === BLOB).map(({ path }) => path.split("/").at(-1))).toContain(
      blobId(repository.file("shape.cpp").bytes),
    );
    await repository.clickAction(run);
    await world.github.until(() => pull.head !== run.head_sha);
    expect(repository.file("shape.h", pull.head).bytes.toString()).toBe(`${HEADER}inline ${body("twice")}`);
  });

  test("is not downloaded for a change to its documents, which gets a passing check alone", async ({ expect }) => {
    const { run, requests } = await check(world.repository(), { files: { "README.md": "New.\n", "docs/a.png": "x" } });
    expect(run).toMatchObject({ conclusion: "success", output: { title: "Nothing to review" } });
    expect(count(requests, ARCHIVE) + count(requests, BLOB)).toBe(0);
    expect(operations(writes(requests))).toEqual(["checks/create", "checks/update"]);
  });

  test("is reviewed for a change to an included file of any name", async ({ expect }) => {
    const chain = {
      "shape.h": `${HEADER}#include "outer.part"\n`,
      "outer.part": '#include "inner"\n',
      inner: "#pragma once\n",
    };
    const { pull } = await check(world.repository({ ...SHOP, ...chain }), {
      files: { inner: chain.inner + body("twice") },
    });
    expect(places(pull)).toEqual(["inner RIGHT 2"]);
  });

  test("shows progress on the check run while a slow download lasts", async ({ expect }) => {
    const repository = world.repository();
    const hold = world.github.faults.hold(matching(repository, "download"));
    void hold.reached.then(() => setTimeout(hold.release, 2100));
    const { run, requests } = await check(repository, { files: faulty("twice") });
    const titles = requests.flatMap((request) => request.body?.output?.title ?? []);
    expect(titles[0]).toMatch(/^Downloading: \d of 3 files$/);
    expect(run.output.title).toBe("1 error");
  });
});

describe.concurrent("a warm pull request", () => {
  test("of 60 files, on a base that has moved, takes at most 15 requests and lists no tree", async ({ expect }) => {
    const repository = await warmed(headers(60, ""));
    await repository.commit({ ...headers(20, "// Moved on.\n"), "README.md": null });
    const { pull, requests } = await check(repository, { files: { ...headers(60, "// New.\n"), ...faulty("one") } });
    expect(places(pull)).toEqual(["shape.h RIGHT 4"]);
    expect(requests.length).toBeLessThanOrEqual(15);
    expect(count(requests, ARCHIVE) + count(requests, "git/get-tree")).toBe(0);

    await repository.commit({ "later.h": "#pragma once\n" });
    const next = world.watch(repository);
    await pull.push(faulty("two"));
    await pull.waitForCheck();
    expect(pull.comments.map(({ resolvedBy }) => !!resolvedBy)).toEqual([true, false]);
    expect(next().length).toBeLessThanOrEqual(15);
  });

  test("of more files than a comparison lists gets the others in one query", async ({ expect }) => {
    const repository = await warmed();
    const files = Object.entries(headers(340, "")).map(([path, text]) => [path, `\ufeff${text}`]);
    const { run, requests } = await check(repository, { files: { ...Object.fromEntries(files), ...faulty("twice") } });
    expect([run.conclusion, count(requests, "graphql/repository"), count(requests, BLOB)]).toEqual(["failure", 1, 0]);
    expect(requests.length).toBeLessThanOrEqual(15);
  });

  test("falls back to single blobs where GraphQL is not offered", async ({ expect }) => {
    const repository = await warmed();
    world.github.faults.inject(matching(repository, "graphql/repository"), { status: 404 }, Infinity);
    const wide = (name) => Buffer.from(`\ufeff#pragma once\n${body(name)}`, "utf16le");
    const { run, requests } = await check(repository, { files: { "a.h": wide("a"), "b.h": wide("b") } });
    expect([run.annotations.length, count(requests, BLOB), count(requests, ARCHIVE)]).toEqual([2, 2, 0]);
  });

  test("reads a file whole whose text GraphQL cuts short", async ({ expect }) => {
    const repository = await warmed();
    const long = (name) => `#pragma once\n${"// A line of a long licence.\n".repeat(20_000)}${body(name)}`;
    const { run, requests } = await check(repository, { files: { "a.h": long("a"), "b.h": long("b") } });
    expect(run.annotations.map(({ start_line: line }) => line)).toEqual([20_002, 20_002]);
    expect([count(requests, "graphql/repository"), count(requests, BLOB)]).toEqual([1, 2]);
  });

  test("reads a file whose base64 is too long for Octokit's parser", async ({ expect }) => {
    const repository = await warmed();
    const files = { "long.h": `#pragma once\n//${"-".repeat(16_000_000)}\n${body("twice")}` };
    expect((await check(repository, { files })).run.annotations).toMatchObject([{ path: "long.h", start_line: 3 }]);
  });

  test("that adds a link, a submodule and an executable is read as it is", async ({ expect }) => {
    const repository = await warmed();
    const files = {
      "alias.h": { symlink: "shape.h" },
      "outside.h": { symlink: "../../etc/hostname" },
      "module.h": { submodule: "1".repeat(40) },
      "shape.h": { executable: HEADER + body("twice") },
    };
    expect(places((await check(repository, { files })).pull)).toEqual(["shape.h RIGHT 4"]);
  });
});

test("a truncated tree and a pull request of more than 3,000 files are reviewed whole", async () => {
  world.github.limits.treeEntries = 1000;
  const { pull, run } = await check(world.repository(), { files: { ...headers(3100, ""), ...faulty("twice") } });
  expect(run).toMatchObject({ conclusion: "failure", annotations: [{ path: "shape.h", start_line: 4 }] });
  expect(run.output.summary).toContain("edits 3,101 headers");
  expect(pull.reviews[0].body).toContain("shape.h:4");
});
