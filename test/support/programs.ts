import { spawnSync } from "node:child_process";

/** Whether every program is on the path. Use it with `test.skipIf`, so that a skip is seen. */
export const has = (...programs) =>
  programs.every((program) => spawnSync("sh", ["-c", 'command -v "$1"', "sh", program]).status === 0);
