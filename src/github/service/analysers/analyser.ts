// One analysis process, seen from outside. It is a process because a thread that is stopped inside the parser takes
// the whole service with it.
import { type ChildProcess, fork } from "node:child_process";
import { readFile } from "node:fs/promises";
import type { AnalysisResult, OnProgress } from "../../review/analysis.js";
import { PermanentError } from "../../review/task.js";
import type { Order, Report } from "./messages.js";

const MB = 1024 * 1024;
const MEMORY_CHECK_MS = 200;
/** A process that a large repository has grown past this share of the cap is replaced, to give the memory back. */
const REUSE_BELOW = 0.25;
/** It reads other people's code, so it gets no credentials. */
const INHERITED = ["PATH", "NODE_OPTIONS", "TMPDIR", "SystemRoot"];

export type Death = "time" | "memory" | "crash";

export interface AnalyserOptions {
  readonly script: string;
  readonly memoryMb: number;
  readonly timeMs: number;
  readonly onResult: (seconds: number) => void;
  readonly onDeath: (cause: Death) => void;
}

export class Analyser {
  isUsable = true;
  private readonly child: ChildProcess;
  private current: { report(report: Report): void; end(how: string): void } | undefined;
  private isOutOfMemory = false;

  constructor(private readonly options: AnalyserOptions) {
    this.child = fork(options.script, {
      execArgv: [`--max-old-space-size=${options.memoryMb}`],
      env: Object.fromEntries(INHERITED.map((name) => [name, process.env[name]])),
      serialization: "advanced",
      stdio: ["ignore", "ignore", "pipe", "ipc"],
    });
    // What it prints may quote source, so it is searched and not logged.
    this.child.stderr?.on("data", (text) => (this.isOutOfMemory ||= /out of memory|bad_alloc/.test(String(text))));
    this.child.on("message", (report: Report) => this.current?.report(report));
    const ended = (how: string): void => {
      this.isUsable = false;
      this.current?.end(how);
    };
    this.child.on("error", (error) => ended(error.message));
    this.child.on("close", (code, signal) => ended(signal ?? `exit code ${code}`));
  }

  run(order: Order, onProgress: OnProgress, signal: AbortSignal): Promise<AnalysisResult> {
    const { memoryMb, timeMs, onResult, onDeath } = this.options;
    const startedAt = performance.now();
    return new Promise((resolve, reject) => {
      const settle = (): void => {
        this.current = undefined;
        clearTimeout(deadline);
        clearInterval(memoryCheck);
        signal.removeEventListener("abort", abort);
      };
      const fail = (error: Error, death?: Death): void => {
        if (this.current !== current) return;
        settle();
        this.stop();
        if (death) onDeath(death);
        reject(error);
      };
      const abort = (): void => fail(signal.reason as Error);
      const pastLimit = (limit: string, death: Death): void =>
        fail(new PermanentError(`the analysis went over its limit of ${limit}`), death);
      const outOfMemory = (): void => pastLimit(`${memoryMb} MB of memory (HEADERBOT_ANALYSER_MB)`, "memory");

      const deadline = setTimeout(() => pastLimit(`${timeMs / 1000} s (HEADERBOT_ANALYSIS_SECONDS)`, "time"), timeMs);
      const memoryCheck = setInterval(() => {
        void this.privateBytes().then((bytes) => bytes > memoryMb * MB && outOfMemory());
      }, MEMORY_CHECK_MS);
      signal.addEventListener("abort", abort);

      const current = {
        report: (report: Report): void => {
          if (report.kind === "progress") return onProgress(report.done, report.total);
          if (report.kind === "error") return fail(Object.assign(new Error(report.message), { stack: report.stack }));
          settle();
          if (report.rssBytes > memoryMb * MB * REUSE_BELOW) this.stop();
          onResult((performance.now() - startedAt) / 1000);
          resolve(report.result);
        },
        end: (how: string): void =>
          this.isOutOfMemory ? outOfMemory() : fail(new Error(`the analysis process crashed (${how})`), "crash"),
      };
      this.current = current;
      this.child.send(order);
    });
  }

  stop(): void {
    this.isUsable = false;
    this.child.kill("SIGKILL");
  }

  /** V8's cap misses buffers and the parser's trees. Pages of the cache's file do not count. Only Linux tells. */
  private async privateBytes(): Promise<number> {
    const status = await readFile(`/proc/${this.child.pid}/status`, "utf8").catch(() => "");
    return Number((/^RssAnon:\s*(\d+)/m.exec(status) ?? /^VmRSS:\s*(\d+)/m.exec(status))?.[1] ?? 0) * 1024;
  }
}
