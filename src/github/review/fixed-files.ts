// The head's files that fixes edit.
import type { Finding } from "../../review/result.js";
import { remoteBlobs } from "../../sources/github/fetch-blobs.js";
import { lazyTree } from "../../sources/github/stored.js";
import type { Reviewed } from "./review-change.js";
import type { Session } from "./session.js";

export interface Fixable {
  /** Those whose fix edits nothing but regular files of the repository. */
  readonly findings: readonly Finding[];
  readonly files: ReadonlyMap<string, Uint8Array>;
}

export async function fetchFixable(session: Session, reviewed: Reviewed, among: readonly Finding[]): Promise<Fixable> {
  const head = lazyTree(session.cache, reviewed.roots.head);
  const ids = new Map<string, string>();
  for (const path of new Set(among.flatMap(editedPaths))) {
    // A tree can be crafted to hold an entry called `..`, and a symbolic link's bytes are its target.
    const isInside = path.split("/").every((name) => !/^(\.{0,2}|\.git)$/i.test(name));
    const entry = isInside ? head.get(path) : undefined;
    if (entry?.kind === "file" || entry?.kind === "executable") ids.set(path, entry.id);
  }
  const contents = new Map<string, Uint8Array | null>();
  await remoteBlobs(session).load([...ids.values()], (id, content) => contents.set(id, content));
  const files = new Map<string, Uint8Array>();
  for (const [path, id] of ids) {
    const content = contents.get(id);
    if (content) files.set(path, content);
  }
  const findings = among.filter((finding) => finding.fix && editedPaths(finding).every((path) => files.has(path)));
  return { findings, files };
}

const editedPaths = ({ fix }: Finding): string[] => fix?.edits.map(({ path }) => path) ?? [];
