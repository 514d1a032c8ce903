#!/usr/bin/env node
// The entry point. It imports nothing up front, so that each command pays only for what it uses.
declare const HEADERBOT_VERSION: string;

const args = process.argv.slice(2);
if (args.length === 1 && args[0] === "--version") {
  process.stdout.write(`${HEADERBOT_VERSION}\n`);
} else {
  const { run } = await import("./program.js");
  await run(args, HEADERBOT_VERSION);
}
