// The entry of an analysis process, which `serve` starts as dist/worker.js.
import { analyseStored } from "../github/review/analysis.js";
import { takeOrders } from "../github/service/analysers/child.js";

takeOrders(analyseStored);
// Loaded now, so that the first job does not wait for it.
await import("../review/review.js");
