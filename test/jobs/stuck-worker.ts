// Adds two jobs for one key, starts the first and never finishes it.
import { openQueue } from "../support/open-queue.js";

const queue = await openQueue({ ...JSON.parse(process.argv[2]), leaseMs: 1000 }, console.error);
for (const id of ["started", "waiting"]) await queue.add({ id, key: "pull", group: "g", payload: {} });
queue.consume({
  concurrency: 1,
  groupConcurrency: 1,
  canRead: () => true,
  supersedes: () => false,
  handle: () => new Promise(() => console.log("started")),
});
setTimeout(() => process.exit(1), 120_000);
