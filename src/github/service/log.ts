// One JSON object a line, with no payload, source, key or token in it.
import { type DestinationStream, destination, type Logger, pino } from "pino";

export type { Logger };

const SECRETS = /\b(?:gh[opsur]_|github_pat_|eyJ)[\w.-]+|(?<=[?&]token=)[^&\s"\\]+/g;

/** Writes are synchronous, so the last lines before a crash are not lost. */
export function createLogger(level: string, stream: DestinationStream = destination({ sync: true })): Logger {
  return pino(
    {
      level,
      formatters: { level: (label) => ({ level: label }) },
      timestamp: pino.stdTimeFunctions.isoTime,
      serializers: { err: summarise },
      hooks: { streamWrite: withoutSecrets },
    },
    stream,
  );
}

export const withoutSecrets = (text: string): string => text.replace(SECRETS, "[redacted]");

/** Probot's errors carry the webhook's payload, and Octokit's the request's body, which quotes source. */
function summarise(error: unknown): object {
  if (!(error instanceof Error)) return { message: String(error) };
  const { status } = error as { status?: number };
  const frames = status === undefined ? error.stack?.match(/(?<=^ {4}at ).*/gm)?.slice(0, 5) : undefined;
  return { type: error.name, message: error.message, status, frames };
}
