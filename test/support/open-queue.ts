import { openEmbeddedQueue } from "../../src/jobs/embedded/queue.js";

/** `place` is plain JSON, so that another process can open the same queue. */
export async function openQueue(place, onError) {
  if (!place.url) return openEmbeddedQueue({ dataDir: place.dataDir, patienceMs: 0, onWait() {}, onError });
  const { openRedisQueue } = await import("../../src/jobs/redis/queue.js");
  return openRedisQueue({ ...place, onWarning() {}, onError });
}
