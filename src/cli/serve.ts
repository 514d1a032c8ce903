import type { Command } from "commander";

export function register(program: Command): void {
  program
    .command("serve")
    .description("run the GitHub App, or register one if there are no credentials")
    .action(async () => (await import("./run-service.js")).runService(process.env));
}
