#!/usr/bin/env node
// The entry point. It imports nothing up front, so that each command pays only for what it uses.
declare const HEADERBOT_VERSION: string;

const args = process.argv.slice(2);
if (args.length === 1 && args[0] === "--version") {
  process.stdout.write(`${HEADERBOT_VERSION}\n`);
} else if (["check", "fix", "impact"].includes(args[0] ?? "")) {
  await (await import("./precompiled.js")).loadProgram().run(args, HEADERBOT_VERSION);
} else {
  const commands = await Promise.all([import("./serve.js"), import("./doctor.js"), import("./review.js")]);
  const { run } = await import("./program.js");
  await run(
    args,
    HEADERBOT_VERSION,
    commands.map(({ register }) => register),
  );
}
