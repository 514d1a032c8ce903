// Debian's Linux sources, configured for x86-64, beside what git alone needs to read or list them.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { commitFolder, git } from "../support/git.js";
import { type Bench, type Check, type Comparison, describeCheck } from "./bench.js";
import { removeInclude } from "./commits.js";
import { measure } from "./measure.js";

const TARBALL = "/usr/src/linux-source-6.1.tar.xz";

const CONFIGURATION = `include_dirs: [arch/x86/include, include, arch/x86/include/uapi, include/uapi]
defines:
  __KERNEL__: 1
  CONFIG_X86: 1
  CONFIG_X86_64: 1
  CONFIG_64BIT: 1
  CONFIG_MMU: 1
  CONFIG_SMP: 1
  CONFIG_X86_32: false
`;

const MAX_MEGABYTES = 1500;

/** The cold review, whose commit is the base of the warm ones and whose cache is theirs. */
interface Filled {
  readonly repository: string;
  readonly commit: string;
  readonly dataDir: string;
  readonly check: Check;
}

const filled = new WeakMap<Bench, Filled>();

export function linuxCold(bench: Bench): Comparison[] {
  const { repository, check } = ensureFilled(bench);
  const work = "Linux, cold";
  return [
    {
      work,
      value: check.seconds,
      unit: "s CPU",
      against: "git grep",
      reference: grepFloor(bench, repository),
      limit: 5,
      note: describeCheck(check),
    },
    { work, value: check.megabytes, unit: "MB", against: "the memory allowed", reference: MAX_MEGABYTES, limit: 1 },
  ];
}

export function linuxDriver(bench: Bench): Comparison[] {
  const check = warmCheck(bench, "drivers/net/ethernet/intel/igb/igb.h", "linux/mdio.h");
  const listing = bench.median(() => measure(["git", "ls-tree", "-r", "HEAD"], { cwd: ensureLinux(bench) }));
  const work = "Linux, warm, one driver's header";
  return [
    {
      work,
      value: check.seconds,
      unit: "s CPU",
      against: "git ls-tree",
      reference: listing.seconds,
      limit: 10,
      note: describeCheck(check),
    },
  ];
}

export function linuxSched(bench: Bench): Comparison[] {
  const check = warmCheck(bench, "include/linux/sched.h", "linux/seccomp.h");
  const hasWitness = check.review.findings.some(({ related }) => related.length > 0);
  return [
    {
      work: "Linux, warm, an include removed from sched.h",
      value: check.seconds,
      unit: "s CPU",
      against: "git grep",
      reference: grepFloor(bench, ensureLinux(bench)),
      limit: 2,
      note: describeCheck(check),
      invalid: hasWitness ? undefined : "no witness",
    },
  ];
}

function ensureFilled(bench: Bench): Filled {
  let result = filled.get(bench);
  if (!result) {
    const repository = ensureLinux(bench);
    const commit = removeInclude(repository, "main", "drivers/net/ethernet/intel/e1000/e1000.h", "linux/mii.h");
    const dataDir = bench.newFolder();
    filled.set(
      bench,
      (result = { repository, commit, dataDir, check: bench.check(repository, "main", commit, dataDir) }),
    );
  }
  return result;
}

/** Each run has its own copy of the cache, so none of them has seen the change. */
function warmCheck(bench: Bench, path: string, header: string): Check {
  const { repository, commit, dataDir } = ensureFilled(bench);
  const head = removeInclude(repository, commit, path, header);
  return bench.median(() => bench.check(repository, commit, head, bench.newFolder(dataDir)));
}

function grepFloor(bench: Bench, repository: string): number | undefined {
  const key = `git grep ${git(repository, ["rev-parse", "HEAD"]).trim()}`;
  return bench.slowPeer(key, () => measure(["git", "grep", "-c", "#include", "HEAD"], { cwd: repository }).seconds);
}

const ensureLinux = (bench: Bench): string => bench.input("linux", createLinux);

function createLinux(folder: string): void {
  execFileSync("tar", ["--extract", "--strip-components=1", "--file", TARBALL, "--directory", folder]);
  writeFileSync(join(folder, ".headerbot.yml"), CONFIGURATION);
  commitFolder(folder);
  // A clone reads from one compressed pack. Deltas would take minutes to find, and one commit has few.
  git(folder, ["repack", "-adFq", "--window=0"]);
}
