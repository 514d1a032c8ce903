// What depends on whether a person is watching.
import { grouped } from "../base/numbers.js";
import { inert } from "../report/words.js";

const PROGRESS_DELAY_MS = 1000;
const PROGRESS_INTERVAL_MS = 100;

interface Screen {
  readonly isTTY?: boolean;
  write(text: string): unknown;
}

export function wantsColour(screen: Screen, env: NodeJS.ProcessEnv): boolean {
  if (env.NO_COLOR) return false;
  if (env.FORCE_COLOR) return env.FORCE_COLOR !== "0" && env.FORCE_COLOR !== "false";
  return screen.isTTY === true && env.TERM !== "dumb";
}

export function warn(message: string): void {
  process.stderr.write(`headerbot: ${inert(message)}\n`);
}

/** Shows one line that counts up, once the work has taken a while, and wipes it afterwards. */
export async function withProgress<T>(
  screen: Screen,
  work: (onProgress: (done: number, total: number) => void) => Promise<T>,
): Promise<T> {
  let due = Date.now() + PROGRESS_DELAY_MS;
  let width = 0;
  try {
    return await work((done, total) => {
      if (Date.now() < due || !screen.isTTY) return;
      due = Date.now() + PROGRESS_INTERVAL_MS;
      const line = `Reading files for the cache: ${grouped(done)} of ${grouped(total)}`.padEnd(width);
      width = line.length;
      screen.write(`\r${line}`);
    });
  } finally {
    if (width > 0) screen.write(`\r${" ".repeat(width)}\r`);
  }
}
