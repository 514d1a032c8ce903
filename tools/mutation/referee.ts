// The compiler's verdict on a changed project, through the project's own CMake or Make build. Verdicts and objects are
// kept on disk by content, so that no tree is built twice.
import { execFileSync, spawnSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { applyChange, type Change, digestOf, type Project, writeChange } from "./files.js";

export type Verdict = { readonly builds: true } | { readonly builds: false; readonly error: string };

const LAUNCHER = fileURLToPath(new URL("compile.sh", import.meta.url));
const FIRST_ERROR = /^.*(?:error:|undefined reference|multiple definition|No rule to make).*|^CMake Error.*\n.*\n*.*/m;

export class Referee {
  private readonly verdicts: string;
  private readonly objects: string;
  private root?: string;

  constructor(
    private readonly project: Project,
    private readonly cacheDir: string,
  ) {
    this.verdicts = join(cacheDir, "verdicts", digestOf(project.files));
    this.objects = join(cacheDir, "objects");
    for (const folder of [this.verdicts, this.objects]) mkdirSync(folder, { recursive: true });
  }

  /** For each file that the unchanged project's build reads, how many compilations read it. */
  readers(): Map<string, number> {
    const counts = this.cached("readers", () => {
      const log = join(this.workFolder(), "reads");
      this.ensureBuilds(this.build(new Map(), log));
      const result: Record<string, number> = {};
      for (const file of readFileSync(log, "utf8").split("\n")) {
        const path = relative(join(this.workFolder(), "source"), file);
        if (this.project.files.has(path)) result[path] = (result[path] ?? 0) + 1;
      }
      return result;
    });
    return new Map(Object.entries(counts));
  }

  judge(change: Change): Verdict {
    return this.cached(digestOf(change), () => this.build(change));
  }

  hasJudged(change: Change): boolean {
    return existsSync(join(this.verdicts, digestOf(change)));
  }

  close(): void {
    if (this.root) rmSync(this.root, { recursive: true, force: true });
  }

  private cached<T>(key: string, compute: () => T): T {
    const file = join(this.verdicts, key);
    if (existsSync(file)) return JSON.parse(readFileSync(file, "utf8")) as T;
    const value = compute();
    writeFileSync(`${file}.${process.pid}`, JSON.stringify(value));
    renameSync(`${file}.${process.pid}`, file);
    return value;
  }

  /** Each run builds in a folder of its own, so that several can share the cache. */
  private workFolder(): string {
    this.root ??= realpathSync(mkdtempSync(join(this.cacheDir, "build-")));
    return join(this.root, "work");
  }

  private build(change: Change, readLog = ""): Verdict {
    const work = this.workFolder();
    const run = (program: string, ...args: string[]): Verdict => this.run(program, args, readLog);
    const options = Object.entries(this.project.options).map(([name, value]) => `${name}=${value}`);
    rmSync(work, { recursive: true, force: true });
    const write = (files: Change): void => writeChange(join(work, "source"), files, this.project.executables);

    if (!this.project.files.has("CMakeLists.txt")) {
      // Few makefiles know their headers, so Make starts afresh and leaves the skipping to the launcher.
      write(applyChange(this.project.files, change));
      return run("make", "-Csource", `CC=${LAUNCHER} gcc`, `CXX=${LAUNCHER} g++`, ...options);
    }

    // Every build starts from a copy of the unchanged project's, with its times, so Ninja redoes what the edit reaches.
    const pristine = `${work}.pristine`;
    if (existsSync(pristine)) execFileSync("cp", ["-a", pristine, work]);
    else {
      write(this.project.files);
      const launchers = ["C", "CXX"].map((language) => `CMAKE_${language}_COMPILER_LAUNCHER=${LAUNCHER}`);
      const configured = run(
        "cmake",
        "-GNinja",
        "-Ssource",
        "-Bbuild",
        ...[...launchers, ...options].map((o) => `-D${o}`),
      );
      this.ensureBuilds(configured.builds ? run("ninja", "-j1", "-Cbuild") : configured);
      execFileSync("cp", ["-a", work, pristine]);
    }
    write(change);
    return run("ninja", "-j1", "-Cbuild");
  }

  private ensureBuilds(verdict: Verdict): void {
    if (!verdict.builds) throw new Error(`${this.project.name} does not build as it is: ${verdict.error}`);
  }

  private run(program: string, args: string[], readLog: string): Verdict {
    const root = this.workFolder();
    const env = {
      ...process.env,
      LC_ALL: "C",
      REFEREE_ROOT: root,
      REFEREE_OBJECTS: this.objects,
      REFEREE_READS: readLog,
    };
    const { status, error, stdout, stderr } = spawnSync(program, args, {
      cwd: root,
      env,
      encoding: "utf8",
      maxBuffer: 1 << 28,
    });
    if (error) throw new Error(`Cannot run ${program}: ${error.message}`);
    if (status === 0) return { builds: true };

    // A build that was killed or ran out of disk is no verdict, and must not be cached as one.
    const output = stdout + stderr;
    const message = FIRST_ERROR.exec(output)?.[0];
    if (message === undefined || /No space left|Killed signal|interrupted by user/.test(output)) {
      throw new Error(`${program} failed without a verdict:\n${output.slice(-2000)}`);
    }
    return { builds: false, error: message.replaceAll(`${root}/source/`, "").replace(/\s+/g, " ").slice(0, 300) };
  }
}
