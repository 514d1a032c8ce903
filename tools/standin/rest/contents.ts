// Files by path, and whole trees as tarballs.
import { posix } from "node:path";
import { findEntry, MODES, readTree, type TreeEntry } from "../git/trees.js";
import { found, Refusal, type Reply, type RepositoryCall } from "../http/request.js";
import { openRoute, repositoryRoute, type Route } from "../http/route.js";
import { randomHex } from "../model/accounts.js";
import { rawReply, wrappedBase64 } from "./git.js";

const LINK_MS = 5 * 60_000;
const TYPES = { [MODES.tree]: "dir", [MODES.symlink]: "symlink", [MODES.submodule]: "submodule" };

export const contentRoutes: Route[] = [
  repositoryRoute("GET /contents/{path}", "contents:read", getContent),
  repositoryRoute("GET /tarball/{ref}", "contents:read", ({ github, repository, params, request }) => {
    const download = randomHex();
    github.downloads.set(download, { repository, sha: found(repository.resolve(params.ref || "HEAD")), request });
    return { status: 302, headers: { location: `${github.url}/_codeload/${download}` } };
  }),
];

export const downloadRoute = openRoute("GET /_codeload/{download}", ({ github, params }) => {
  const { repository, sha, request } = found(github.downloads.get(params.download!));
  if (Date.now() - request.at > LINK_MS) throw new Refusal(404, "Not Found");
  const prefix = `${repository.owner}-${repository.name}-${sha.slice(0, 7)}/`;
  const git = repository.store.start("archive", "--format=tar.gz", "-1", `--prefix=${prefix}`, sha);
  git.stderr.resume();
  return { stream: git.stdout, headers: { "content-type": "application/x-gzip" } };
});

function getContent(call: RepositoryCall): Reply {
  const { repository, github, params, url } = call;
  const { store } = repository;
  const root = repository.treeOf(found(repository.resolve(url.searchParams.get("ref") ?? "HEAD")));
  let entry = found(findEntry(store, root, params.path!));
  if (entry.mode === MODES.tree) {
    return {
      json: readTree(store, entry.id, entry.path && `${entry.path}/`)
        .slice(0, github.limits.folderEntries)
        .map(entryView),
    };
  }
  if (entry.mode === MODES.submodule) return { json: entryView(entry) };
  if (entry.mode === MODES.symlink) {
    const target = store.read(entry.id)!.bytes.toString();
    const linked = target.startsWith("/")
      ? undefined
      : findEntry(store, root, posix.join(posix.dirname(entry.path), target));
    if (!linked || TYPES[linked.mode]) return { json: { ...entryView(entry), target } };
    entry = linked;
  }
  const { bytes } = store.read(entry.id)!;
  const content =
    bytes.length > github.limits.contentsBytes
      ? { encoding: "none", content: "" }
      : { encoding: "base64", content: wrappedBase64(bytes) };
  return rawReply(call, bytes) ?? { json: { ...entryView(entry), size: bytes.length, ...content } };
}

const entryView = ({ path, mode, id }: TreeEntry): object => ({
  type: TYPES[mode] ?? "file",
  name: posix.basename(path),
  path,
  sha: id,
});
