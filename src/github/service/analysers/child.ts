// The inside of an analysis process: it takes one order at a time from its parent.
import { Worker } from "node:worker_threads";
import type { Cache } from "../../../store/cache.js";
import { openStore } from "../../../store/store.js";
import type { AnalysisRequest, AnalysisResult, OnProgress } from "../../review/analysis.js";
import type { Order, Report } from "./messages.js";

const PROGRESS_INTERVAL_MS = 250;

/** A stuck main thread would never see that the parent has died. This thread does nothing else. */
const ORPHAN_WATCH = `
  const parent = require("node:worker_threads").workerData;
  setInterval(() => process.ppid === parent || process.kill(process.pid, "SIGKILL"), 1000);`;

type Analyse = (request: AnalysisRequest, cache: Cache, onProgress: OnProgress) => Promise<AnalysisResult>;

export function takeOrders(analyse: Analyse): void {
  // A signal to the whole process group starts a drain, which this process is part of. The parent ends it.
  for (const signal of ["SIGTERM", "SIGINT"]) process.on(signal, () => {});
  process.on("disconnect", () => process.kill(process.pid, "SIGKILL"));
  new Worker(ORPHAN_WATCH, { eval: true, workerData: process.ppid, env: {}, execArgv: [] }).unref();

  process.on("message", (order: Order) => {
    carryOut(order, analyse).then(
      (result) => report({ kind: "result", result, rssBytes: process.memoryUsage.rss() }),
      (error: Error) => report({ kind: "error", message: String(error.message ?? error), stack: error.stack }),
    );
  });
}

async function carryOut({ dataDir, scope, request }: Order, analyse: Analyse): Promise<AnalysisResult> {
  // The parent keeps the cache within its bounds.
  const store = openStore(dataDir, { maxBytes: Infinity, onFailure: "throw" });
  let reportedAt = Date.now();
  try {
    return await analyse(request, store.cache(scope), (done, total) => {
      if (Date.now() - reportedAt < PROGRESS_INTERVAL_MS) return;
      reportedAt = Date.now();
      report({ kind: "progress", done, total });
    });
  } finally {
    await store.release(scope);
  }
}

function report(message: Report): void {
  process.send?.(message);
}
