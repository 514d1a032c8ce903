// Single blobs into the cache, each checked by its hash: many to a GraphQL query, and the rest one by one as base64.
import { z } from "zod";
import { MAX_FILE_BYTES } from "../../base/limits.js";
import type { Blobs } from "../tree.js";
import { chunks, expectShape, isRefusal, messageOf, readShape, type Remote, UNPARSED } from "./api.js";
import { hasBlob, markOversize, storeBlob, storedBlobs } from "./stored.js";

/** A query has ten seconds, and each text in it may be 512,000 bytes. */
const BLOBS_PER_QUERY = 100;
const PARALLEL_REQUESTS = 8;
const BOM = "\ufeff";

const batchSchema = z.object({
  repository: z.record(z.string(), z.object({ text: z.string().nullish(), byteSize: z.number().nullish() }).nullable()),
});
const blobSchema = z.object({ content: z.string(), encoding: z.literal("base64") });

/** `Blobs` whose `load` downloads what the cache lacks. */
export function remoteBlobs(remote: Remote): Blobs {
  const stored = storedBlobs(remote.cache);
  return {
    read: (ids) => stored.read(ids),
    load: async (ids, visit) => {
      await ensureBlobs(remote, ids);
      await stored.load(ids, visit);
    },
  };
}

export async function ensureBlobs(remote: Remote, ids: readonly string[]): Promise<void> {
  const isMissing = (id: string): boolean => !hasBlob(remote.cache, id);
  let mayQuery = true;
  for (const batch of chunks([...new Set(ids)].filter(isMissing), BLOBS_PER_QUERY)) {
    remote.signal?.throwIfAborted();
    if (mayQuery && batch.length > 1) await fetchTexts(remote, batch).catch((error) => (mayQuery = !isRefusal(error)));
    for (const group of chunks(batch.filter(isMissing), PARALLEL_REQUESTS)) {
      remote.signal?.throwIfAborted();
      // Every request has ended by the time that one's failure ends the job.
      const results = await Promise.allSettled(group.map((id) => fetchBlob(remote, id)));
      for (const result of results) if (result.status === "rejected") throw result.reason;
    }
    await remote.cache.flush();
  }
}

/** Leaves out whatever GraphQL cannot carry whole: binary, long and non-UTF-8 files. */
async function fetchTexts({ octokit, repo, cache }: Remote, ids: readonly string[]): Promise<void> {
  const fields = ids.map((id, i) => `b${i}: object(oid: ${JSON.stringify(id)}) { ... on Blob { text byteSize } }`);
  const query = `query($owner: String!, $name: String!) {
    repository(owner: $owner, name: $name) { ${fields.join("\n")} }
  }`;
  const answer = await octokit.graphql(query, { owner: repo.owner, name: repo.repo });
  const { repository } = expectShape(batchSchema, answer, "a batch of files");
  ids.forEach((id, i) => {
    const { text, byteSize } = repository[`b${i}`] ?? {};
    if (byteSize && byteSize > MAX_FILE_BYTES) markOversize(cache, id);
    else if (typeof text === "string" && !storeBlob(cache, id, Buffer.from(text))) {
      storeBlob(cache, id, Buffer.from(BOM + text));
    }
  });
}

async function fetchBlob({ octokit, repo, cache }: Remote, id: string): Promise<void> {
  try {
    const { data } = await octokit.rest.git.getBlob({ ...repo, file_sha: id, ...UNPARSED });
    const { content } = await readShape(blobSchema, data, "a file");
    if (!storeBlob(cache, id, Buffer.from(content, "base64"))) throw new Error(`the blob ${id} arrived damaged`);
  } catch (error) {
    // The route stops at 100 MB.
    if (isRefusal(error) && /too.large/i.test(messageOf(error))) markOversize(cache, id);
    else throw error;
  }
}
