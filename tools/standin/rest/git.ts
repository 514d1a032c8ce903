// The git data API.
import { mergeBase, readCommit, writeCommit } from "../git/commits.js";
import { findEntry, MODES, readTree, type TreeChange, type TreeEntry, walkTree, writeTree } from "../git/trees.js";
import { type Call, found, Refusal, type Reply, type RepositoryCall } from "../http/request.js";
import { repositoryRoute, type Route } from "../http/route.js";
import type { Repository } from "../model/repository.js";
import { htmlUrl } from "../model/views.js";

interface NewTree {
  base_tree?: string;
  tree: { path?: string; mode?: string; sha?: string | null; content?: string }[];
}

const READ = "contents:read";
const WRITE = "contents:write";

export const gitRoutes: Route[] = [
  repositoryRoute("GET /git/trees/{tree_sha}", READ, ({ repository, params, url }) => ({
    // Any value recurses, `false` too.
    json: treeView(repository, found(resolveTree(repository, params.tree_sha!)), url.searchParams.has("recursive")),
  })),
  repositoryRoute("GET /git/blobs/{file_sha}", READ, (call) => {
    const sha = call.params.file_sha!;
    const { bytes } = found(call.repository.store.read(sha, "blob"));
    if (bytes.length > call.github.limits.blobBytes)
      throw new Refusal(403, "This API returns blobs up to 100 MB in size.");
    return (
      rawReply(call, bytes) ?? { json: { sha, size: bytes.length, encoding: "base64", content: wrappedBase64(bytes) } }
    );
  }),
  repositoryRoute("GET /git/commits/{commit_sha}", READ, ({ repository, params }) => ({
    json: gitCommitView(repository, params.commit_sha!),
  })),
  repositoryRoute("GET /git/ref/{ref}", READ, ({ repository, params }) => ({ json: refView(repository, params.ref!) })),

  repositoryRoute<{ content: string; encoding?: string }>("POST /git/blobs", WRITE, ({ repository, body }) => ({
    status: 201,
    json: {
      sha: repository.store.write("blob", Buffer.from(body.content, body.encoding === "base64" ? "base64" : "utf8")),
    },
  })),
  repositoryRoute("POST /git/trees", WRITE, createTree),
  repositoryRoute<{ message: string; tree: string; parents?: string[] }>("POST /git/commits", WRITE, (call) => {
    const { repository, actor } = call;
    const { message, tree, parents = [] } = call.body;
    if (!repository.store.read(tree, "tree")) throw new Refusal(422, "Tree SHA does not exist");
    if (parents.some((sha) => !repository.store.read(sha, "commit")))
      throw new Refusal(422, "Parent SHA does not exist");
    const sha = writeCommit(repository.store, { tree, parents, message, author: actor.login });
    return { status: 201, json: gitCommitView(repository, sha) };
  }),
  repositoryRoute<{ sha: string; force?: boolean }>(
    "PATCH /git/refs/{ref}",
    WRITE,
    ({ repository, params, body, actor }) => {
      const branch = /^heads\/(.+)/.exec(params.ref!)?.[1] ?? "";
      const old = repository.branches.get(branch);
      if (!old) throw new Refusal(422, "Reference does not exist");
      if (!repository.store.read(body.sha, "commit")) throw new Refusal(422, "Object does not exist");
      if (!body.force && mergeBase(repository.store, old, body.sha) !== old)
        throw new Refusal(422, "Update is not a fast forward");
      void repository.setBranch(branch, body.sha, actor.login);
      return { json: refView(repository, params.ref!) };
    },
  ),
];

export const wrappedBase64 = (bytes: Buffer): string => bytes.toString("base64").replace(/.{1,60}/g, "$&\n");

/** The bytes themselves, if that media type is asked for. */
export const rawReply = ({ request }: Call, bytes: Buffer): Reply | undefined =>
  /[.+]raw\b/.test(String(request.headers.accept))
    ? { bytes, headers: { "content-type": "application/vnd.github.raw; charset=utf-8" } }
    : undefined;

export const typeOf = ({ mode }: TreeEntry): string =>
  mode === MODES.tree ? "tree" : mode === MODES.submodule ? "commit" : "blob";

/** A tree's hash, a commit or a branch, with an optional `:path`. */
function resolveTree(repository: Repository, name: string): string | undefined {
  const [ref = "", path = ""] = name.split(/:(.*)/s);
  const root = repository.store.read(ref, "tree") ? ref : repository.resolve(ref) && repository.treeOf(ref);
  const entry = root ? findEntry(repository.store, root, path) : undefined;
  return entry?.mode === MODES.tree ? entry.id : undefined;
}

function treeView({ store, github }: Repository, sha: string, recursive: boolean): object {
  const all = recursive ? walkTree(store, sha) : readTree(store, sha);
  let bytes = 0;
  // Each entry is counted as git stores it.
  const fits = (entry: TreeEntry, i: number): boolean =>
    i < github.limits.treeEntries && (bytes += entry.path.length + 28) <= github.limits.treeBytes;
  const shown = recursive ? all.filter(fits) : all;
  const blobs = shown.filter((entry) => typeOf(entry) === "blob").map(({ id }) => id);
  const sizes = new Map(store.sizesOf(blobs).map((size, i) => [blobs[i], size]));
  const tree = shown.map((entry) => {
    const { path, mode, id } = entry;
    return { path, mode: mode.padStart(6, "0"), type: typeOf(entry), sha: id, size: sizes.get(id) };
  });
  return { sha, tree, truncated: shown.length < all.length };
}

function createTree({ repository, body }: RepositoryCall<NewTree>): Reply {
  const { store } = repository;
  const base = body.base_tree && resolveTree(repository, body.base_tree);
  if (body.base_tree && !base) throw new Refusal(422, "base_tree is not a valid tree oid");
  const changes = body.tree.map(({ path, mode, sha, content }): TreeChange => {
    if (!path || !isTreePath(path)) throw new Refusal(422, "tree.path contains a malformed path component");
    if (!mode) throw new Refusal(422, "Must supply a valid tree.mode");
    if (sha === null) return [path, null];
    if ((sha === undefined) === (content === undefined))
      throw new Refusal(422, "Must supply either tree.sha or tree.content");
    if (sha && mode !== MODES.submodule && !store.read(sha))
      throw new Refusal(422, `tree.sha ${sha} is not a valid object`);
    return [path, { id: sha ?? store.write("blob", Buffer.from(content!)), mode: mode.replace(/^0/, "") }];
  });
  return { status: 201, json: treeView(repository, writeTree(store, base, changes), false) };
}

export const isTreePath = (path: string): boolean =>
  path.split("/").every((name) => !["", ".", "..", ".git"].includes(name));

function gitCommitView(repository: Repository, sha: string): object {
  const { tree, parents, message, author } = found(readCommit(repository.store, sha));
  const html_url = `${htmlUrl(repository)}/commit/${sha}`;
  return {
    sha,
    html_url,
    message,
    author: { name: author },
    tree: { sha: tree },
    parents: parents.map((id) => ({ sha: id })),
  };
}

function refView(repository: Repository, ref: string): object {
  const sha = found(/^(heads|pull)\//.test(ref) ? repository.resolve(ref) : undefined);
  return { ref: `refs/${ref}`, object: { type: "commit", sha } };
}
