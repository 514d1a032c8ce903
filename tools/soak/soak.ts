// Two rounds of pull requests against a failing GitHub. Workers are killed throughout the first. A process that lives
// for seconds cannot show a leak, so the second has no kills, and measures memory. It is the longer one, because V8
// grows a heap for its first few hundred jobs whether or not anything leaks.
import { setTimeout as sleep } from "node:timers/promises";
import { type GitHub, type Repository, startGitHub } from "../standin/index.js";
import { deploy, type Deployment, type QueueKind } from "./deployment.js";
import { type Usage, usageOf } from "./processes.js";
import { createRepositories, findFaults, isChecked, play, type Played } from "./workload.js";

/** From the second quarter of a round, when V8 has warmed up, to the last. */
const MAX_MEMORY_GROWTH = 1.2;
const SAMPLE_MS = 500;

export interface SoakOptions {
  readonly queue: QueueKind;
  readonly pulls: number;
  readonly calmPulls: number;
  readonly installations: number;
  readonly perSecond: number;
  readonly faultRate: number;
  readonly killSeconds: number;
  readonly writePauseMs: number;
  readonly seed: number;
  /** For each round. */
  readonly minutes: number;
}

export interface Round {
  readonly figures: Record<string, string | number>;
  readonly faults: string[];
}

interface World {
  readonly options: SoakOptions;
  readonly github: GitHub;
  readonly repositories: readonly Repository[];
  readonly deployment: Deployment;
}

export async function soak(options: SoakOptions, onRound: (name: string, round: Round) => void): Promise<void> {
  const github = await startGitHub();
  const repositories = createRepositories(github, options.installations);
  const deployment = await deploy(github, options.queue, options.writePauseMs);
  try {
    github.faults.random({
      seed: options.seed,
      rate: options.faultRate,
      kinds: ["502-before", "502-after", "cut", "drop"],
    });
    const world = { options, github, repositories, deployment };
    if (options.pulls > 0) onRound("with kills", await roundWithKills(world));
    if (options.calmPulls > 0) onRound("with no kills", await roundWithMeasures(world));
  } finally {
    await deployment.close();
    await github.close();
  }
}

async function roundWithKills(world: World): Promise<Round> {
  const { workers } = world.deployment;
  const { pulls, killSeconds } = world.options;
  let kills = 0;
  const { figures, faults } = await round(world, { first: 0, count: pulls }, killSeconds * 1000, async () => {
    await workers[kills++ % workers.length]!.restart();
  });
  return { figures: { ...figures, kills }, faults };
}

async function roundWithMeasures(world: World): Promise<Round> {
  const { options, deployment } = world;
  const measure = (): Usage[] => usageOf(deployment.apps.map(({ pid }) => pid));
  const samples = [measure()];
  const pulls = { first: options.pulls, count: options.calmPulls };
  const { figures, faults } = await round(world, pulls, SAMPLE_MS, () => void samples.push(measure()));

  const cpuOf = (sample: Usage[]): number => sample.reduce((sum, { cpuSeconds }) => sum + cpuSeconds, 0);
  figures["CPU per pull request, ms"] = Math.round(((cpuOf(measure()) - cpuOf(samples[0]!)) * 1000) / pulls.count);
  for (const [name, isChild] of [
    ["service", false],
    ["analysis", true],
  ] as const) {
    const largest = samples.map((sample) =>
      Math.max(0, ...sample.filter((each) => each.isChild === isChild).map(({ rssMb }) => rssMb)),
    );
    const quarters = [0, 1, 2, 3].map((i) =>
      quantile(largest.slice((i * largest.length) / 4, ((i + 1) * largest.length) / 4), 0.5),
    );
    figures[`largest ${name} process, MB by quarter`] = quarters.map(Math.round).join(", ");
    if (quarters[3]! > quarters[1]! * MAX_MEMORY_GROWTH) faults.push(`The memory of the ${name} process is not flat`);
  }
  return { figures, faults };
}

/** Plays the pull requests at a steady rate, and does `meanwhile` again and again until all are checked. */
async function round(
  world: World,
  { first, count }: { first: number; count: number },
  pauseMs: number,
  meanwhile: () => Promise<void> | void,
): Promise<Round> {
  const { options, github, repositories, deployment } = world;
  const startedAt = Date.now();
  const isLate = (): boolean => Date.now() - startedAt > options.minutes * 60_000;
  const before = { requests: github.requests.length, deliveries: github.webhooks.deliveries.length };
  const played: Played[] = [];
  const latencies = new Map<Played, number>();
  const isOver = (): boolean => latencies.size === count || isLate();

  const open = async (): Promise<void> => {
    const opening: Promise<unknown>[] = [];
    for (let i = 0; i < count && !isLate(); i++) {
      await sleep(Math.max(0, startedAt + (i * 1000) / options.perSecond - Date.now()));
      opening.push(play(github, repositories, first + i).then((each) => played.push(each)));
    }
    await Promise.all(opening);
  };
  const watch = async (): Promise<void> => {
    for (; !isOver(); await sleep(50)) {
      for (const each of played)
        if (!latencies.has(each) && isChecked(each)) latencies.set(each, Date.now() - each.openedAt);
    }
  };
  const repeat = async (): Promise<void> => {
    for (await sleep(pauseMs); !isOver(); await sleep(pauseMs)) await meanwhile();
  };
  await Promise.all([open(), watch(), repeat()]);
  // A job that is still queued could yet post a second time.
  while (!(await deployment.isIdle()) && !isLate()) await sleep(SAMPLE_MS);

  const requests = github.requests.slice(before.requests);
  const openRuns = repositories.flatMap(({ checkRuns }) => checkRuns).filter(({ status }) => status !== "completed");
  const faults = played.flatMap(findFaults);
  if (openRuns.length > 0) faults.push(`${openRuns.length} check runs are open`);
  if (isLate()) faults.push(`The round was not over after ${options.minutes} minutes`);
  const seconds = (share: number): string => (quantile([...latencies.values()], share) / 1000).toFixed(1);
  return {
    faults,
    figures: {
      "pull requests checked": `${latencies.size} of ${count}`,
      reviews: `${played.reduce((sum, { pull }) => sum + pull.reviews.length, 0)} of ${played.filter(({ isFaulty }) => isFaulty).length}`,
      "check runs left open": openRuns.length,
      "API requests": requests.length,
      "failed or cut": requests.filter(({ fault }) => fault).length,
      "webhooks that failed": github.webhooks.deliveries.slice(before.deliveries).filter(({ status }) => status !== 200)
        .length,
      "seconds to the check, median and 95%": `${seconds(0.5)}, ${seconds(0.95)}`,
      "seconds in all": Math.round((Date.now() - startedAt) / 1000),
    },
  };
}

function quantile(values: readonly number[], share: number): number {
  return [...values].sort((a, b) => a - b)[Math.floor(share * values.length)] ?? NaN;
}
