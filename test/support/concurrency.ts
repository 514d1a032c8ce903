import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { onTestFinished, vi } from "vitest";

export const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 10 });

export function gate() {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return { opened, open };
}

/** Starts a TypeScript file in a process of its own, and waits for its first output. */
export async function startScript(url, ...args) {
  const child = spawn(process.execPath, ["--import=tsx", fileURLToPath(url), ...args], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  const exited = once(child, "exit");
  const kill = () => (child.kill("SIGKILL"), exited);
  onTestFinished(kill);
  await Promise.race([
    once(child.stdout, "data"),
    exited.then(([code]) => code && Promise.reject(new Error(`${url} ended with ${code}`))),
  ]);
  return { pid: child.pid, exited, kill };
}
