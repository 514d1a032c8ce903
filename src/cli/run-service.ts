// The life of the `serve` process: set-up if need be, the service, and the signals that end it.
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { createLogger, type Logger } from "../github/service/log.js";
import { startService } from "../github/service/service.js";
import { readSettings, type ServiceSettings, StartError } from "../github/service/settings.js";
import { type Credentials, CredentialsError, loadCredentials } from "../github/setup/credentials.js";
import { EXIT_FAILURE, UsageError } from "./exit.js";

/** How long the last writes may take after a drain has run out of time. */
const LAST_WRITES_MS = 4000;

export async function runService(env: NodeJS.ProcessEnv): Promise<void> {
  try {
    const settings = readSettings(env);
    const log = createLogger(settings.logLevel);
    const signal = endOnSignals(settings, log);
    const credentials = loadCredentials(env, settings.dataDir) ?? (await setUp(env, settings, log, signal));
    if (!credentials) return;

    // Both are in dist/.
    const analyserScript = fileURLToPath(new URL("worker.js", import.meta.url));
    const stop = await startService({ settings, credentials, analyserScript, log });
    if (!signal.aborted) await once(signal, "abort");
    await stop();
    log.info("stopped");
    // A request that belongs to no job, such as one for redelivery, is not worth waiting for.
    process.exit(0);
  } catch (error) {
    const isOperators = error instanceof StartError || error instanceof CredentialsError;
    throw isOperators ? new UsageError(error.message.split("\n")) : error;
  }
}

/** Answers nothing when a signal came first. */
async function setUp(
  env: NodeJS.ProcessEnv,
  { dataDir, host, port }: ServiceSettings,
  log: Logger,
  signal: AbortSignal,
): Promise<Credentials | undefined> {
  const { runSetup } = await import("../github/setup/setup.js");
  // It is for a person, whatever LOG_LEVEL says.
  const onListening = (url: string): void =>
    log
      .child({}, { level: "info" })
      .info(`headerbot has no credentials. To register the App, open ${url} in a browser.`);
  try {
    return await runSetup({ env, dataDir, host, port, onListening, signal });
  } catch (error) {
    if (signal.aborted) return undefined;
    throw error;
  }
}

function endOnSignals({ drainMs }: ServiceSettings, log: Logger): AbortSignal {
  const controller = new AbortController();
  const leave = (): never => {
    log.warn("stopped before the drain was over; unfinished jobs stay in the queue");
    process.exit(EXIT_FAILURE);
  };
  for (const name of ["SIGTERM", "SIGINT"] as const) {
    process.on(name, () => {
      // npm and shells pass a signal on as well, so a second one does not mean impatience.
      if (controller.signal.aborted) return;
      log.info({ signal: name }, "draining");
      setTimeout(leave, drainMs + LAST_WRITES_MS).unref();
      controller.abort();
    });
  }
  // Node would print the whole error, with the request that it may carry.
  process.on("uncaughtException", (err) => {
    log.fatal({ err }, "crashed; unfinished jobs stay in the queue");
    process.exit(EXIT_FAILURE);
  });
  return controller.signal;
}
