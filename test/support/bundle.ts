import { execFileSync } from "node:child_process";

/** Tests start the real command, so it is built first. */
export default function build() {
  if (!process.env.SKIP_BUILD) execFileSync(process.execPath, ["tools/build.js"], { stdio: "inherit" });
}
