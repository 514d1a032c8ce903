// What every row of the benchmark works with.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { Review } from "../../src/review/result.js";
import { quantile } from "../support/table.js";
import { type Cost, measure } from "./measure.js";

export interface BenchOptions {
  /** Keeps the inputs between runs. */
  readonly work: string;
  readonly command: string;
  readonly runs: number;
  readonly repository?: readonly string[];
  readonly commits: number;
  readonly modules: number;
  /** False leaves out the slow peers that `knownPeers` lacks. */
  readonly peers: boolean;
}

/** A measurement beside its reference. The goal is met when their ratio is at most `limit`. */
export interface Comparison {
  readonly work: string;
  readonly value: number;
  readonly unit: "s CPU" | "s" | "MB";
  readonly against: string;
  /** Absent for a peer that was left out. */
  readonly reference?: number;
  /** Absent where the ratio is only shown. */
  readonly limit?: number;
  readonly note?: string;
  /** Why the time does not count, whatever it is. */
  readonly invalid?: string;
}

export interface Check extends Cost {
  readonly review: Review;
}

export class Bench {
  private readonly scratch: string;

  /** `knownPeers` holds seconds by peer and input, and gains those that are measured. */
  constructor(
    readonly options: BenchOptions,
    readonly knownPeers: Record<string, number>,
  ) {
    mkdirSync(options.work, { recursive: true });
    this.scratch = mkdtempSync(join(options.work, "scratch-"));
  }

  /** A folder that is made once, and appears only when it is whole. */
  input(name: string, create: (folder: string) => void): string {
    const folder = join(this.options.work, name);
    if (!existsSync(folder)) {
      console.error(`Preparing ${folder}`);
      const partial = this.newFolder();
      create(partial);
      renameSync(partial, folder);
    }
    return folder;
  }

  /** Empty, or a copy. It lasts until the run ends. */
  newFolder(copyOf?: string): string {
    const folder = mkdtempSync(join(this.scratch, "folder-"));
    if (!copyOf) return folder;
    execFileSync("cp", ["-a", `${copyOf}/.`, folder]);
    // Otherwise the timed command's first sync writes the whole copy.
    execFileSync("sync", ["--file-system", folder]);
    return folder;
  }

  check(repository: string, base: string, head: string, dataDir: string): Check {
    const command = [
      process.execPath,
      this.options.command,
      "check",
      "--base",
      base,
      "--head",
      head,
      "--format",
      "json",
    ];
    const { stdout, ...cost } = measure(command, {
      cwd: repository,
      env: { HEADERBOT_DATA_DIR: dataDir },
      exitCodes: [0, 1],
    });
    if (stdout === "") throw new Error(`${this.options.command} printed no review.`);
    return { ...cost, review: JSON.parse(stdout) as Review };
  }

  /** The run whose time is the median. */
  median<T extends Cost>(run: () => T, runs = this.options.runs): T {
    const results = Array.from({ length: runs }, run);
    const seconds = quantile(
      results.map((result) => result.seconds),
      0.5,
    );
    return results.find((result) => result.seconds === seconds)!;
  }

  slowPeer(key: string, run: () => number): number | undefined {
    if (this.options.peers) this.knownPeers[key] ??= run();
    return this.knownPeers[key];
  }

  close(): void {
    rmSync(this.scratch, { recursive: true, force: true });
  }
}

export function describeCheck({ review: { findings, impact, stats } }: Check): string {
  const errors = findings.filter(({ severity }) => severity === "error").length;
  return `findings ${findings.length}, errors ${errors}, rebuilt ${impact.rebuilt.length}, parsed ${stats.parsedFiles}`;
}
