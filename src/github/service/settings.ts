// What `serve` reads from the environment, apart from the App's credentials. docs/operations.md lists it.
import { z } from "zod";
import { cacheBytes, dataDir } from "../../store/store.js";
import { DEFAULT_WEBHOOK_PATH } from "../setup/site.js";

/** The operator can put this right, and the message says how. */
export class StartError extends Error {}

export interface ServiceSettings {
  readonly host: string;
  readonly port: number;
  readonly webhookPath: string;
  readonly logLevel: string;
  readonly dataDir: string;
  readonly cacheBytes: number;
  readonly redisUrl: string | undefined;
  readonly receives: boolean;
  readonly works: boolean;
  readonly jobs: number;
  readonly jobsPerInstallation: number;
  readonly analysers: number;
  readonly analyserMb: number;
  readonly analysisMs: number;
  readonly jobMs: number;
  readonly requestMs: number;
  readonly writePauseMs: number;
  readonly backoffMs: number;
  readonly drainMs: number;
}

/** Node's timers hold about 24 days. */
const MAX_SECONDS = 24 * 60 * 60;

const whole = (min: number, max: number, fallback: number): z.ZodType<number> => {
  const error = `a whole number from ${min} to ${max}`;
  return z.coerce.number({ error }).int({ error }).min(min, { error }).max(max, { error }).default(fallback);
};
const oneOf = <const Value extends string>(fallback: Value, ...others: Value[]): z.ZodType<Value> =>
  z.enum([fallback, ...others], { error: `one of ${[fallback, ...others].join(", ")}` }).default(fallback);

const schema = z.object({
  HOST: z.string().default("localhost"),
  PORT: whole(0, 65_535, 3000),
  WEBHOOK_PATH: z.string().startsWith("/", "a path that starts with /").default(DEFAULT_WEBHOOK_PATH),
  LOG_LEVEL: oneOf("info", "trace", "debug", "warn", "error", "fatal", "silent"),
  REDIS_URL: z.url({ protocol: /^rediss?$/, error: "a redis:// or rediss:// address" }).optional(),
  HEADERBOT_ROLE: oneOf("all", "receiver", "worker"),
  HEADERBOT_JOBS: whole(1, 1000, 32),
  // GitHub allows 100 requests at once.
  HEADERBOT_JOBS_PER_INSTALLATION: whole(1, 100, 4),
  // An installation may use all but one, so with three a stuck analysis does not stop its other pull requests.
  HEADERBOT_ANALYSERS: whole(1, 256, 3),
  HEADERBOT_ANALYSER_MB: whole(64, 1_000_000, 2048),
  HEADERBOT_ANALYSIS_SECONDS: whole(1, MAX_SECONDS, 300),
  HEADERBOT_JOB_SECONDS: whole(1, MAX_SECONDS, 1200),
  HEADERBOT_REQUEST_SECONDS: whole(1, MAX_SECONDS, 15),
  HEADERBOT_WRITE_PAUSE_MS: whole(0, 60_000, 1000),
  HEADERBOT_BACKOFF_MS: whole(1, 60_000, 250),
  HEADERBOT_DRAIN_SECONDS: whole(0, MAX_SECONDS, 25),
});

export const SETTING_NAMES = Object.keys(schema.shape);

/** An empty variable counts as unset, as Compose makes them. */
export function readSettings(env: NodeJS.ProcessEnv): ServiceSettings {
  const parsed = schema.safeParse(Object.fromEntries(Object.entries(env).filter(([, value]) => value)));
  if (!parsed.success) {
    // The value is left out, since an address may hold a password.
    const problems = parsed.error.issues.map(({ path, message }) => `${String(path[0])} must be ${message}.`);
    throw new StartError([...new Set(problems)].join("\n"));
  }
  const values = parsed.data;
  if (values.HEADERBOT_ROLE !== "all" && !values.REDIS_URL) {
    throw new StartError(
      `HEADERBOT_ROLE=${values.HEADERBOT_ROLE} needs REDIS_URL: the embedded queue has one process.`,
    );
  }
  return {
    host: values.HOST,
    port: values.PORT,
    webhookPath: values.WEBHOOK_PATH,
    logLevel: values.LOG_LEVEL,
    dataDir: dataDir(env),
    cacheBytes: readCacheBytes(env),
    redisUrl: values.REDIS_URL,
    receives: values.HEADERBOT_ROLE !== "worker",
    works: values.HEADERBOT_ROLE !== "receiver",
    jobs: values.HEADERBOT_JOBS,
    jobsPerInstallation: values.HEADERBOT_JOBS_PER_INSTALLATION,
    analysers: values.HEADERBOT_ANALYSERS,
    analyserMb: values.HEADERBOT_ANALYSER_MB,
    analysisMs: values.HEADERBOT_ANALYSIS_SECONDS * 1000,
    jobMs: values.HEADERBOT_JOB_SECONDS * 1000,
    requestMs: values.HEADERBOT_REQUEST_SECONDS * 1000,
    writePauseMs: values.HEADERBOT_WRITE_PAUSE_MS,
    backoffMs: values.HEADERBOT_BACKOFF_MS,
    drainMs: values.HEADERBOT_DRAIN_SECONDS * 1000,
  };
}

function readCacheBytes(env: NodeJS.ProcessEnv): number {
  try {
    return cacheBytes(env);
  } catch (cause) {
    throw new StartError((cause as Error).message, { cause });
  }
}
