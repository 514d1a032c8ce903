// An analysis process that does what the request's `head` says, in place of an analysis.
import { takeOrders } from "../../../src/github/service/analysers/child.js";

const kept = [];
const pause = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

takeOrders(async ({ head }, _, onProgress) => {
  if (head === "throw") throw new Error("a fault in a rule");
  if (head === "crash") process.kill(process.pid, "SIGKILL");
  if (head === "buffers") kept.push(Buffer.alloc(300 * 1024 * 1024, 1));
  if (head === "heap") for (;;) kept.push(new Array(100_000).fill(kept.length));
  if (head === "hang" || head === "buffers") {
    pause(300);
    onProgress(process.pid, 0);
    pause(120_000);
  }
  return { pid: process.pid, env: process.env };
});
