import { execFileSync } from "node:child_process";

/** Builds the real command, for the tests that start it. `SKIP_BUILD=1` keeps the `dist` that is there. */
export default function bundle() {
  if (!process.env.SKIP_BUILD) execFileSync(process.execPath, ["tools/build.js"], { stdio: "inherit" });
}
