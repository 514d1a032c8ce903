// The App against the stand-in GitHub, with no pause between its writes.
import { type Files, startApp, startGitHub } from "../standin/index.js";
import { quantile } from "../support/table.js";
import type { Bench, Comparison } from "./bench.js";
import { fileAt } from "./commits.js";
import { CORE_HEADER, ensureGoogletest } from "./googletest.js";
import { cpuSecondsOf } from "./measure.js";
import { breakModules, ensureSynthetic } from "./synthetic.js";

const PULLS_PER_RUN = 5;
const COLD_TIMEOUT_MS = 600_000;

interface Timing {
  /** Of the App and its analysers, for one pull request on average. The stand-in's own time is left out. */
  readonly cpuSeconds: number;
  /** From sending the webhook to the completed check. */
  readonly medianSeconds: number;
  readonly note: string;
  readonly invalid?: string;
}

export async function repositorySize(bench: Bench): Promise<Comparison[]> {
  const { modules } = bench.options;
  const time = (size: number): Promise<Timing> =>
    timePulls(bench, ensureSynthetic(bench, size), (index) => breakModules(index % modules, 1));
  const [small, large] = [await time(modules), await time(10 * modules)];
  return [
    {
      work: `One header among ${20 * modules} files, warm, in the App`,
      value: large.cpuSeconds,
      unit: "s CPU",
      against: `among ${2 * modules}`,
      reference: small.cpuSeconds,
      limit: 2,
      note: large.note,
      invalid: small.invalid ?? large.invalid,
    },
  ];
}

export async function webhook(bench: Bench): Promise<Comparison[]> {
  const repository = ensureGoogletest(bench);
  const text = fileAt(repository, "main", CORE_HEADER);
  const { medianSeconds, note, invalid } = await timePulls(bench, repository, (index) => ({
    [CORE_HEADER]: text.replace("namespace testing {\n", `$&\nint Added${index}() { return ${index}; }\n`),
  }));
  const work = "Webhook to completed check, a body added to a core header of googletest, warm";
  return [
    { work, value: medianSeconds, unit: "s", against: "the time allowed", reference: 1, limit: 1, note, invalid },
  ];
}

/** The first pull request fills the cache, and is not timed. Each is a different change with a fault in it. */
async function timePulls(bench: Bench, folder: string, change: (index: number) => Files): Promise<Timing> {
  const github = await startGitHub();
  try {
    const app = await startApp(github, { command: bench.options.command, env: { HEADERBOT_WRITE_PAUSE_MS: "0" } });
    try {
      const repository = github.importRepository("acme/bench", folder);
      const play = async (index: number): Promise<{ seconds: number; comments: number }> => {
        const webhooks = await github.webhooks.capture(() => repository.openPull({ files: change(index) }));
        const pull = repository.pulls.at(-1)!;
        const started = performance.now();
        for (const event of webhooks) await github.webhooks.send(event);
        await pull.waitForCheck({ timeoutMs: COLD_TIMEOUT_MS });
        return { seconds: (performance.now() - started) / 1000, comments: pull.comments.length };
      };

      await play(0);
      const cpuBefore = cpuSecondsOf(app.pid!);
      const plays = [];
      for (let index = 1; index <= PULLS_PER_RUN * bench.options.runs; index++) plays.push(await play(index));
      return {
        cpuSeconds: (cpuSecondsOf(app.pid!) - cpuBefore) / plays.length,
        medianSeconds: quantile(
          plays.map(({ seconds }) => seconds),
          0.5,
        ),
        note: `${plays.length} pull requests`,
        invalid: plays.every(({ comments }) => comments > 0) ? undefined : "a fault got no comment",
      };
    } finally {
      await app.close();
    }
  } finally {
    await github.close();
  }
}
