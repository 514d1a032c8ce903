// `npm run soak`. It exits with 1 when a review was lost or doubled, a check stayed open or memory grew.
import { Command, InvalidArgumentError, Option } from "commander";
import type { QueueKind } from "./deployment.js";
import { soak, type SoakOptions } from "./soak.js";

const MAX_SHOWN = 20;
const QUEUES: QueueKind[] = ["embedded", "redis"];

function number(text: string): number {
  if (!/^\d+(\.\d+)?$/.test(text)) throw new InvalidArgumentError("It is not a number.");
  return Number(text);
}

const options = new Command("npm run soak --")
  .description("Plays pull requests against a failing stand-in GitHub while workers are killed. It needs Linux.")
  .addOption(new Option("--queue <kind>", "only this queue").choices(QUEUES))
  .option("--pulls <count>", "pull requests in the round with kills; 0 leaves it out", number, 500)
  .option("--calm-pulls <count>", "pull requests in the round that measures memory; 0 leaves it out", number, 1500)
  .option("--installations <count>", "with two repositories each", number, 25)
  .option("--per-second <rate>", "how fast pull requests are opened", number, 4)
  .option("--fault-rate <share>", "of GitHub's answers that fail or are cut", number, 0.05)
  .option("--kill-seconds <seconds>", "from a worker's start to the next kill", number, 6)
  .option("--write-pause-ms <ms>", "HEADERBOT_WRITE_PAUSE_MS", number, 1000)
  .option("--seed <number>", "of the faults", number, 1)
  .option("--minutes <minutes>", "after which a round has failed", number, 15)
  .parse()
  .opts<Omit<SoakOptions, "queue"> & { queue?: QueueKind }>();

// On exit, the processes that the soak started are killed.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1));

for (const queue of options.queue ? [options.queue] : QUEUES) {
  await soak({ ...options, queue }, (name, { figures, faults }) => {
    console.log(`\n${queue}, ${name}: ${faults.length === 0 ? "passed" : "FAILED"}`);
    for (const [label, value] of Object.entries(figures)) console.log(`  ${label.padEnd(42)}${value}`);
    for (const fault of faults.slice(-MAX_SHOWN)) console.log(`  ! ${fault}`);
    if (faults.length > MAX_SHOWN) console.log(`  ! and ${faults.length - MAX_SHOWN} more`);
    if (faults.length > 0) process.exitCode = 1;
  });
}
