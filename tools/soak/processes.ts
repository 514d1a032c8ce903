// What the App's processes use, from Linux's /proc.
import { readdirSync, readFileSync } from "node:fs";

const TICKS_PER_SECOND = 100;

export interface Usage {
  readonly pid: number;
  readonly isChild: boolean;
  readonly rssMb: number;
  /** With that of its children that have ended. */
  readonly cpuSeconds: number;
}

/** Of these processes and their children. */
export function usageOf(pids: readonly (number | undefined)[]): Usage[] {
  return readdirSync("/proc")
    .filter((name) => /^\d+$/.test(name))
    .flatMap((name) => {
      // The numbers of proc(5), from the one after the command's name.
      const fields = read(`/proc/${name}/stat`)
        .replace(/^.*\) /s, "")
        .split(" ")
        .map(Number);
      const isChild = fields.length > 1 && pids.includes(fields[1]);
      if (!isChild && !pids.includes(Number(name))) return [];
      const rssMb = Number(/^VmRSS:\s*(\d+)/m.exec(read(`/proc/${name}/status`))?.[1] ?? 0) / 1024;
      const cpuSeconds = fields.slice(11, 15).reduce((sum, ticks) => sum + ticks, 0) / TICKS_PER_SECOND;
      return [{ pid: Number(name), isChild, rssMb, cpuSeconds }];
    });
}

/** A process may end at any moment. */
function read(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}
