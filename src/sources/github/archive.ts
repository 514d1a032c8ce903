// Fills the cache from one streamed tarball. Nothing is unpacked: an entry's path is only a key into the tree, and its
// bytes are kept only under the hash that the tree gives. What `git archive` omits or alters stays missing.
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { ReadableStream } from "node:stream/web";
import { createGunzip } from "node:zlib";
import { Parser, type ReadEntry } from "tar";
import { LimitError, MAX_FILE_BYTES } from "../../base/limits.js";
import { type Remote, UNPARSED } from "./api.js";
import { markOversize, storeBlob } from "./stored.js";

const GIB = 1024 ** 3;
/** Unpacked. Linux takes about 1.5 GiB. */
export const MAX_ARCHIVE_BYTES = 8 * GIB;
const FLUSH_BYTES = 32 * 1024 * 1024;

/** `wanted` holds blob hashes by path. */
export async function fetchArchive(
  { octokit, repo, cache, signal }: Remote,
  sha: string,
  wanted: ReadonlyMap<string, string>,
  onProgress?: (done: number, total: number) => void,
): Promise<void> {
  const { data } = await octokit.rest.repos.downloadTarballArchive({
    ...repo,
    ref: sha,
    ...UNPARSED,
  });

  const bytes = { announced: 0, unpacked: 0, unflushed: 0 };
  let done = 0;
  const onReadEntry = (entry: ReadEntry): void => {
    bytes.announced += entry.size;
    const id = wanted.get(entry.path.slice(entry.path.indexOf("/") + 1));
    const isOversize = entry.size > MAX_FILE_BYTES;
    if (id !== undefined && isOversize) markOversize(cache, id);
    if (id === undefined || isOversize) return void entry.resume();
    const parts: Buffer[] = entry.type === "SymbolicLink" ? [Buffer.from(entry.linkpath ?? "")] : [];
    entry.on("end", () => {
      storeBlob(cache, id, Buffer.concat(parts));
      bytes.unflushed += entry.size;
      onProgress?.(++done, wanted.size);
    });
    entry.on("data", (part) => parts.push(part));
  };

  let failure: Error | undefined;
  const parser = new Parser({ onReadEntry }).on("error", (error: Error) => (failure = error));
  const parse = async (parts: AsyncIterable<Buffer>): Promise<void> => {
    for await (const part of parts) {
      parser.write(part);
      if (failure) throw failure;
      bytes.unpacked += part.length;
      if (Math.max(bytes.announced, bytes.unpacked) > MAX_ARCHIVE_BYTES) {
        throw new LimitError(`the repository's archive is over the limit of ${MAX_ARCHIVE_BYTES / GIB} GiB`);
      }
      if (bytes.unflushed < FLUSH_BYTES) continue;
      bytes.unflushed = 0;
      await cache.flush();
    }
  };

  try {
    // A download that is cut anywhere fails gzip's own check of length and sum.
    await pipeline(Readable.fromWeb(data as ReadableStream), createGunzip({ chunkSize: 256 * 1024 }), parse, {
      signal,
    });
  } finally {
    await cache.flush();
  }
}
