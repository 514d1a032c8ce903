// `headerbot doctor`.
import type { Command } from "commander";
import { inert } from "../report/words.js";

export function register(program: Command): void {
  program
    .command("doctor")
    .description("check the App's key, permissions, events and webhook, and say what to change")
    .action(doctor);
}

async function doctor(): Promise<void> {
  const [{ examine }, { dataDir }] = await Promise.all([
    import("../github/setup/doctor.js"),
    import("../store/store.js"),
  ]);
  const diagnoses = await examine(process.env, dataDir(process.env));
  process.exitCode = diagnoses.some(({ status }) => status === "problem") ? 1 : 0;
  for (const { status, subject, message } of diagnoses)
    process.stdout.write(`${status.padEnd(8)} ${subject}: ${inert(message)}\n`);
}
