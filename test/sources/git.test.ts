import fs from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { blobId } from "../../src/sources/blob-id.js";
import { BatchReader } from "../../src/sources/git/batch.js";
import { readSides } from "../../src/sources/git/sides.js";
import { MAX_FILE_BYTES } from "../../src/base/limits.js";
import { TestRepository } from "../support/repository.js";
import { scratchFolder } from "../support/scratch.js";

/** Each side as path to text, with the kind before it unless it is a plain file. */
async function read(cwd, selection = {}, mayBeRead?) {
  const { base, head, blobs } = await readSides(cwd, selection, mayBeRead);
  const describe = ({ id, kind }) =>
    kind === "submodule" ? kind : (kind === "file" ? "" : `${kind}:`) + Buffer.from(blobs.read([id])[0]).toString();
  const files = (tree) => tree && Object.fromEntries([...tree].map(([path, entry]) => [path, describe(entry)]));
  return { base: files(base), head: files(head) };
}

/** `topic` is checked out, and `main` has moved on since they parted. */
function diverged(...initOptions) {
  const repo = new TestRepository({ "a.h": "a", "gone.h": "gone", "sub dir/é.c": "e" }, ...initOptions);
  repo.git("branch", "topic");
  repo.commit({ "later.h": "later" });
  repo.git("checkout", "-q", "topic");
  repo.commit({ "a.h": "a2", "gone.h": null, "new.h": "new" });
  return repo;
}
const DIVERGED = {
  base: { "a.h": "a", "gone.h": "gone", "sub dir/é.c": "e" },
  head: { "a.h": "a2", "new.h": "new", "sub dir/é.c": "e" },
};

describe("commits", () => {
  test("the base is the merge base", async () => {
    expect(await read(diverged().root, { base: "main", head: "topic" })).toEqual(DIVERGED);
  });

  test("a subfolder sees the whole repository", async () => {
    const repo = diverged();
    const cwd = repo.path("sub dir");
    for (const selection of [{ head: "HEAD" }, {}, { staged: true, base: "main" }]) {
      expect(await read(cwd, selection)).toEqual(DIVERGED);
    }
    repo.write({ "top.h": "top" });
    expect((await read(cwd)).head["top.h"]).toBe("top");
  });

  test("a bare repository's default branch is its HEAD", async () => {
    const repo = diverged();
    repo.git("checkout", "-q", "main");
    const bare = repo.clone("--bare");
    expect(await read(bare, { head: "topic" })).toEqual(DIVERGED);
    await expect(read(bare)).rejects.toThrow(/no working tree.*--head/);
  });

  test("a clone's default branch is the remote's, whatever its name", async () => {
    const repo = new TestRepository({ "a.h": "a" });
    repo.git("branch", "-m", "stable");
    const clone = repo.clone();
    fs.writeFileSync(join(clone, "a.h"), "b");
    repo.git("-C", clone, "commit", "-qam", "Change");
    expect(await read(clone)).toEqual({ base: { "a.h": "a" }, head: { "a.h": "b" } });
  });

  test("annotated tags, and a branch named like a file", async () => {
    const repo = diverged();
    repo.git("tag", "-am", "Release", "v1", "main");
    repo.git("branch", "a.h", "topic");
    expect(await read(repo.root, { base: "v1", head: "a.h" })).toEqual(DIVERGED);
  });

  test("SHA-256 repositories", async () => {
    const repo = diverged("--object-format=sha256");
    fs.utimesSync(repo.path("sub dir/é.c"), 1, 1);
    const { base, head } = await readSides(repo.root, {});
    expect(head.get("sub dir/é.c")).toEqual(base.get("sub dir/é.c"));
    expect(await read(repo.root)).toEqual(DIVERGED);
  });

  test("`all` has no base", async () => {
    expect(await read(diverged().root, { all: true, head: "topic" })).toEqual({ head: DIVERGED.head });
  });
});

describe("the working tree", () => {
  test("holds what `git add -A` would commit", async () => {
    const repo = new TestRepository({ ".gitignore": "*.o", edited: "1", deleted: "1", mode: "1", link: "1", dir: "1" });
    repo.commit({ "untracked-now": "1", "moved/file": "1", touched: "1" });
    repo.git("rm", "-q", "--cached", "untracked-now");
    repo.write({ edited: "2", deleted: null, link: { symlink: "/etc/hostname" }, "x.o": "", dir: null });
    repo.write({ "dir/new\n[é].h": "new", moved: { symlink: "dir" }, intended: "soon" }).git("add", "-N", "intended");
    fs.chmodSync(repo.path("mode"), 0o755);
    fs.utimesSync(repo.path("touched"), 1, 1);
    const { head } = await readSides(repo.root, {});
    repo.commit();
    expect(head).toEqual((await readSides(repo.root, { all: true, head: "HEAD" })).head);
    expect(head.size).toBe(9);
  });

  test("before the first commit, the base is empty", async () => {
    const repo = new TestRepository().write({ "a.h": "a", "b.h": "b" });
    repo.git("add", "a.h");
    expect(await read(repo.root)).toEqual({ base: {}, head: { "a.h": "a", "b.h": "b" } });
    expect(await read(repo.root, { staged: true })).toEqual({ base: {}, head: { "a.h": "a" } });
  });

  test("line endings that git would convert are no change", async () => {
    const repo = new TestRepository({ same: "a\nb\n", edited: "a\nb\n", dos: "a\r\nb\r\n" });
    repo.git("config", "core.autocrlf", "true");
    repo.write({ same: "a\r\nb\r\n", edited: "a\r\nc\r\n", dos: "a\r\nc\r\n" });
    expect((await read(repo.root)).head).toEqual({ same: "a\nb\n", edited: "a\nc\n", dos: "a\r\nc\r\n" });
  });

  test("submodules and nested repositories are entries, and are not entered", async () => {
    const repo = new TestRepository({ "a.h": "a" });
    repo.git("update-index", "--add", "--cacheinfo", `160000,${"1".repeat(40)},lib`);
    repo.git("commit", "-qm", "Add a submodule");
    fs.mkdirSync(repo.path("lib"));
    repo.git("init", "-q", "nested");
    repo.write({ "nested/n.h": "n" });
    expect((await read(repo.root)).head).toEqual({ "a.h": "a", lib: "submodule", nested: "submodule" });
  });

  test("files outside a sparse checkout are not deleted", async () => {
    const repo = new TestRepository({ "in/a.h": "a", "out/b.h": "b" });
    repo.git("sparse-checkout", "set", "in");
    expect((await read(repo.root)).head).toEqual({ "in/a.h": "a", "out/b.h": "b" });
  });

  test("a name in Latin-1 is read", async () => {
    const repo = new TestRepository({ "é.h": "utf8" });
    fs.writeFileSync(Buffer.concat([Buffer.from(`${repo.root}/`), Buffer.from("ü.h", "latin1")]), "latin1");
    expect((await read(repo.root)).head).toEqual({ "é.h": "utf8", "ü.h": "latin1" });
  });

  test("in the middle of a merge, the other side's commits are in the base", async () => {
    const repo = diverged();
    repo.git("merge", "-q", "--no-commit", "main");
    expect((await read(repo.root)).base).toHaveProperty(["later.h"]);
  });

  test("an untracked build product is read only on demand", async () => {
    const repo = new TestRepository({ "a.h": "a" }).write({ "app.bin": "old" });
    const { head, blobs } = await readSides(repo.root, {}, (path) => path.endsWith(".h"));
    repo.write({ "app.bin": "read late" });
    expect(String(blobs.read([head.get("app.bin").id])[0])).toBe("read late");
  });

  test("a source that changes after it was hashed is refused, since facts are cached by that hash", async () => {
    const repo = new TestRepository({ "a.h": "a" }).write({ "a.h": "first" });
    const { head, blobs } = await readSides(repo.root, {});
    repo.write({ "a.h": "second" });
    expect(() => blobs.read([head.get("a.h").id])).toThrow(/a\.h changed while/);
  });

  test("nothing is written, and no configured program is started", async () => {
    const repo = new TestRepository({ ".gitattributes": "*.h filter=mark diff=mark", "a.h": "a", "b.h": "b" });
    for (const key of ["filter.mark.clean", "core.fsmonitor", "diff.mark.textconv", "diff.external"]) {
      repo.git("config", key, "touch started; cat");
    }
    repo.git("config", "filter.mark.required", "true");
    // An index that is no newer than its files makes git compare their content.
    fs.utimesSync(repo.path(".git/index"), 1, 1);
    repo.write({ "b.h": "c", "new.h": "new" });
    const before = repo.snapshot();
    expect((await read(repo.root)).head).toMatchObject({ "a.h": "a", "b.h": "c" });
    await read(repo.root, { staged: true });
    expect(repo.snapshot()).toEqual(before);
  });
});

describe("the index", () => {
  test("is compared with HEAD, and holds neither unstaged nor merely intended content", async () => {
    const repo = diverged().write({ "a.h": "staged", "intended.h": "soon" });
    repo.git("add", "a.h");
    repo.git("add", "-N", "intended.h");
    repo.write({ "a.h": "unstaged", "untracked.h": "" });
    expect(await read(repo.root, { staged: true })).toEqual({
      base: DIVERGED.head,
      head: { ...DIVERGED.head, "a.h": "staged" },
    });
  });
});

describe("what cannot be read says what to do, in one line", () => {
  const refusal = async (cwd, selection) => {
    const { message } = await read(cwd, selection).catch((error) => error);
    expect(message).not.toContain("\n");
    return message;
  };

  test("no repository", async () => {
    const folder = scratchFolder();
    for (const selection of [{}, { base: "main", head: "HEAD" }]) {
      expect(await refusal(folder, selection)).toMatch(/not in a git repository/);
    }
  });

  test.each([
    { base: "nope" },
    { base: "nope", head: "HEAD" },
    { head: "nope" },
    { head: "nope", all: true },
    { base: "--output=nope" },
    { head: "--output=nope" },
    { base: "main..nope" },
  ])("the bad revision in %j", async (selection) => {
    expect(await refusal(diverged().root, selection)).toMatch(/nope" is no commit.*git fetch/);
  });

  test("a shallow clone", async () => {
    const clone = diverged().clone("--depth=1", "--no-single-branch");
    expect(await refusal(clone, { base: "origin/main" })).toMatch(/no merge base in this shallow clone.*--unshallow/);
    expect(await refusal(clone, { base: "HEAD~1" })).toMatch(/not in this shallow clone.*--unshallow/);
  });

  test("unrelated histories", async () => {
    const repo = diverged();
    repo.git("checkout", "-q", "--orphan", "other");
    repo.commit();
    expect(await refusal(repo.root, {})).toMatch(/"main" and "HEAD".*unrelated/);
  });

  test("no default branch", async () => {
    const repo = diverged();
    repo.git("branch", "-m", "main", "stable");
    expect(await refusal(repo.root, {})).toMatch(/--base BRANCH/);
  });
});

describe("blobs", () => {
  test("the stream may be cut anywhere", () => {
    const property = fc.property(fc.array(fc.uint8Array()), fc.integer({ min: 1, max: 90 }), (blobs, step) => {
      const parts = blobs.flatMap((blob, i) => [Buffer.from(`${i} blob ${blob.length}\n`), blob, Buffer.from("\n")]);
      const stream = Buffer.concat(parts);
      const seen = [];
      const reader = new BatchReader((id, content) => (seen[id] = new Uint8Array(content)));
      for (let at = 0; at < stream.length; at += step) reader.push(stream.subarray(at, at + step));
      expect(seen).toEqual(blobs);
    });
    fc.assert(property);
  });

  test("each comes once and whole, and one over the limit is null", async () => {
    const files = { empty: "", long: "line\n".repeat(100_000), huge: Buffer.alloc(2 * MAX_FILE_BYTES + 1), small: "x" };
    const repo = new TestRepository(files);
    const ids = Object.values(files).map((content) => blobId(Buffer.from(content)));
    const expected = [ids[0], ids[1], null, ids[3]];
    const open = async () => (await readSides(repo.root, { all: true, head: "HEAD" })).blobs;
    const loaded = [];
    await (await open()).load([...ids, ...ids], (_, content) => loaded.push(content && blobId(content)));
    expect(loaded).toEqual(expected);
    expect((await open()).read(ids).map((content) => content && blobId(content))).toEqual(expected);
  });

  test("a missing blob is named, and an error of the visitor passes through", async () => {
    const { head, blobs } = await readSides(diverged().root, { all: true });
    await expect(blobs.load(["1".repeat(40)], () => {})).rejects.toThrow(/1{40} is missing/);
    expect(() => blobs.read(["1".repeat(40)])).toThrow(/1{40} is missing/);
    const refuse = () => expect.fail("refused");
    await expect(blobs.load([head.get("a.h").id], refuse)).rejects.toThrow("refused");
  });
});
