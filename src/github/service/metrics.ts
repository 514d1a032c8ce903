// Prometheus metrics. Every label comes from a fixed set, so none names an account or a repository.
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from "prom-client";
import type { QueueStats } from "../../jobs/queue.js";
import type { Review } from "../../review/result.js";

const SECONDS = [0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300, 1800];

export class Metrics {
  private readonly registry = new Registry();
  readonly webhooks = this.counter("webhooks_total", "Webhooks, by what became of them.", "result");
  readonly redeliveries = this.counter("redeliveries_total", "Failed deliveries that GitHub was asked to repeat.");
  readonly jobs = this.counter("jobs_total", "Attempts at a job, by how they ended.", "result");
  readonly requests = this.counter("github_requests_total", "Requests to GitHub's API.", "kind", "status");
  readonly rateLimits = this.counter("github_rate_limits_total", "Requests that a rate limit refused.");
  readonly analyserDeaths = this.counter("analyser_deaths_total", "Analysis processes that ended in a job.", "cause");
  readonly reviewSeconds = this.histogram("review_latency_seconds", "From the webhook to the completed check.");
  readonly analysisSeconds = this.histogram("analysis_seconds", "Time in an analysis process.");
  readonly cacheBytes = this.gauge("cache_bytes", "The size of this worker's cache at its last eviction.");
  private readonly cacheHits = this.counter("cache_hits_total", "Blobs whose facts were in the cache.");
  private readonly cacheMisses = this.counter("cache_misses_total", "Blobs that had to be scanned.");
  private readonly findings = this.counter("findings_total", "Findings of finished reviews.", "rule", "severity");
  private readonly depth = this.gauge("queue_depth", "Unfinished jobs in the whole queue.", "state");
  private readonly age = this.gauge("queue_age_seconds", "The age of the oldest unfinished job.");

  constructor() {
    // The default of 10 ms would keep an idle process awake.
    collectDefaultMetrics({ register: this.registry, eventLoopMonitoringPrecision: 100 });
  }

  countReview({ stats, findings }: Review): void {
    this.cacheHits.inc(stats.cachedBlobs);
    this.cacheMisses.inc(stats.scannedBlobs);
    for (const { rule, severity } of findings) this.findings.inc({ rule, severity });
  }

  /** With no `stats`, the queue could not be asked. */
  async render(stats: QueueStats | undefined): Promise<{ type: string; body: string }> {
    this.depth.set({ state: "waiting" }, stats?.waiting ?? NaN);
    this.depth.set({ state: "running" }, stats?.running ?? NaN);
    const now = Date.now();
    this.age.set(stats ? (now - (stats.oldestQueuedAt ?? now)) / 1000 : NaN);
    return { type: this.registry.contentType, body: await this.registry.metrics() };
  }

  private counter<Label extends string>(name: string, help: string, ...labelNames: Label[]): Counter<Label> {
    return new Counter({ name: `headerbot_${name}`, help, labelNames, registers: [this.registry] });
  }

  private gauge<Label extends string>(name: string, help: string, ...labelNames: Label[]): Gauge<Label> {
    return new Gauge({ name: `headerbot_${name}`, help, labelNames, registers: [this.registry] });
  }

  private histogram(name: string, help: string): Histogram {
    return new Histogram({ name: `headerbot_${name}`, help, buckets: SECONDS, registers: [this.registry] });
  }
}
