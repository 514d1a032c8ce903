// What a command costs, its children included.
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";

export interface Cost {
  /** User and system time. */
  readonly seconds: number;
  /** The peak resident size of its largest process. */
  readonly megabytes: number;
}

export interface Invocation {
  readonly cwd?: string;
  readonly env?: NodeJS.ProcessEnv;
  /** Linters answer 1 for findings. Any other code means that the time measured is not that of the work. */
  readonly exitCodes?: readonly number[];
}

/** Bash reports milliseconds, and GNU time the memory. */
const TIMED = 'TIMEFORMAT="%3U %3S"; time /usr/bin/time --quiet --format="\\n%M" "$@"';
const TICKS_PER_SECOND = 100;

export function measure(
  command: readonly string[],
  { cwd, env, exitCodes = [0] }: Invocation = {},
): Cost & { stdout: string } {
  const { status, error, stdout, stderr } = spawnSync("bash", ["-c", TIMED, "bash", ...command], {
    cwd,
    // Node parses extra certificates as it starts, which can triple the cost of a short command.
    env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined, LC_ALL: "C.UTF-8", ...env },
    encoding: "utf8",
    maxBuffer: 1 << 29,
  });
  const [, kilobytes, user, system] = /(\d+)\n([\d.]+) ([\d.]+)\n$/.exec(stderr?.slice(-100) ?? "") ?? [];
  if (error || kilobytes === undefined || !exitCodes.includes(status ?? -1)) {
    throw new Error(`${command.slice(0, 3).join(" ")} ended with ${error?.message ?? status}: ${stderr?.slice(-1000)}`);
  }
  return { seconds: Number(user) + Number(system), megabytes: Number(kilobytes) / 1024, stdout };
}

/** The CPU time so far of a running process and all its descendants, living or not. Linux only. */
export function cpuSecondsOf(pid: number): number {
  const stat = readFileSync(`/proc/${pid}/stat`, "utf8");
  const times = stat
    .slice(stat.lastIndexOf(")") + 2)
    .split(" ")
    .slice(11, 15);
  const own = times.reduce((sum, ticks) => sum + Number(ticks), 0) / TICKS_PER_SECOND;
  const children = readdirSync("/proc").filter((name) => /^\d+$/.test(name) && parentOf(name) === pid);
  return children.reduce((sum, child) => sum + cpuSecondsOf(Number(child)), own);
}

function parentOf(pid: string): number | undefined {
  try {
    return Number(/^PPid:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]);
  } catch {
    // It has ended since the folder was listed.
    return undefined;
  }
}
