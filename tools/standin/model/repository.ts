// A repository, and what people do to it.
import { commitsBetween, readCommit, writeCommit } from "../git/commits.js";
import { isObjectId, type ObjectStore } from "../git/objects.js";
import { type Files, findEntry, storeFiles, writeTree } from "../git/trees.js";
import { type Installation, nextId } from "./accounts.js";
import type { CheckRun } from "./check-run.js";
import type { GitHub } from "./github.js";
import { Pull } from "./pull.js";
import { checkRunView, checkSuiteView, userView } from "./views.js";

export type Role = "admin" | "maintain" | "write" | "triage" | "read";

export interface PullOptions {
  /** Committed on top of `head`. */
  files?: Files;
  /** The commit to start from. By default the tip of `base`. */
  head?: string;
  base?: string;
  branch?: string;
  title?: string;
  draft?: boolean;
  /** From the contributor's fork, where the App is not installed. */
  fork?: boolean;
}

export interface WaitOptions {
  /** Only a run that was created later than this one will do. */
  after?: CheckRun;
  timeoutMs?: number;
}

export class Repository {
  readonly id = nextId();
  readonly owner: string;
  readonly name: string;
  readonly defaultBranch = "main";
  readonly branches = new Map<string, string>();
  readonly pulls: Pull[] = [];
  readonly checkRuns: CheckRun[] = [];
  /** Everyone else has no role. */
  readonly roles = new Map<string, Role>([["maintainer", "write"]]);
  private = true;

  constructor(
    readonly github: GitHub,
    readonly fullName: string,
    readonly store: ObjectStore,
    readonly parent?: Repository,
  ) {
    [this.owner, this.name] = fullName.split("/") as [string, string];
  }

  get installation(): Installation | undefined {
    return this.github.installations.find((installation) => installation.repositories.has(this));
  }

  /** The commit that a branch, a hash or a pull request's ref names. */
  resolve(ref: string): string | undefined {
    if (isObjectId(ref)) return this.store.read(ref, "commit") && ref;
    const number = /^(?:refs\/)?pull\/(\d+)\/head$/.exec(ref)?.[1];
    if (number) return this.pulls[Number(number) - 1]?.head;
    return this.branches.get(ref === "HEAD" ? this.defaultBranch : ref.replace(/^(refs\/)?heads\//, ""));
  }

  tip(ref = "HEAD"): string {
    const sha = this.resolve(ref);
    if (!sha) throw new Error(`${this.fullName} has no ${ref}`);
    return sha;
  }

  treeOf(ref: string): string {
    return readCommit(this.store, this.tip(ref))!.tree;
  }

  /** A file's bytes and git mode. */
  file(path: string, ref = "HEAD"): { bytes: Buffer; mode: string } | undefined {
    const entry = findEntry(this.store, this.treeOf(ref), path);
    const blob = entry && this.store.read(entry.id, "blob");
    return blob && { bytes: blob.bytes, mode: entry.mode };
  }

  /** Writes a commit and moves no branch. */
  createCommit(files: Files, parent: string | undefined, message = "Change files", author = "contributor"): string {
    const tree = writeTree(this.store, parent && this.treeOf(parent), storeFiles(this.store, files));
    return writeCommit(this.store, { tree, parents: parent ? [this.tip(parent)] : [], message, author });
  }

  /** Pushes a commit. A new branch starts from the default one. */
  async commit(files: Files, branch: string = this.defaultBranch): Promise<string> {
    const sha = this.createCommit(files, this.branches.get(branch) ?? this.tip());
    await this.setBranch(branch, sha);
    return sha;
  }

  /** A push, forced if need be. The branch has moved when this returns, and the promise is for the webhooks. */
  async setBranch(branch: string, after: string, sender = "contributor"): Promise<void> {
    const before = this.branches.get(branch);
    this.branches.set(branch, after);
    const pulls = (this.parent ?? this).pulls.filter(
      (pull) => pull.state === "open" && pull.headRepository === this && pull.branch === branch,
    );
    await Promise.all([
      ...pulls.map((pull) => pull.synchronize(after, sender)),
      this.github.app.events.includes("push") && this.announcePush(branch, before, after, sender),
    ]);
  }

  async openPull(options: PullOptions = {}): Promise<Pull> {
    const { files, base = this.defaultBranch, title = "Change files", draft = false } = options;
    const number = this.pulls.length + 1;
    const branch = options.branch ?? `change-${number}`;
    const source = options.fork ? this.fork() : this;
    const start = this.tip(options.head ?? source.branches.get(branch) ?? base);
    source.branches.set(branch, files ? this.createCommit(files, start, title) : start);
    const pull = new Pull(this, number, source, branch, base, title, draft);
    this.pulls.push(pull);
    await pull.announce("opened");
    return pull;
  }

  checkRunsOf(sha: string): CheckRun[] {
    return this.checkRuns.filter((run) => run.head_sha === sha);
  }

  /** The newest run of a commit, once it is completed. */
  waitForCheck(sha: string, { after, timeoutMs }: WaitOptions = {}): Promise<CheckRun> {
    const completed = (): CheckRun | false => {
      const run = this.checkRuns.findLast((each) => each.head_sha === sha);
      return run?.status === "completed" && run.id > (after?.id ?? 0) && run;
    };
    return this.github.until(completed, `a completed check on ${this.fullName}@${sha}`, timeoutMs);
  }

  rerun(run: CheckRun, sender = "maintainer"): Promise<void> {
    return this.announce("check_run", { action: "rerequested", check_run: checkRunView(this, run) }, sender);
  }

  rerunSuite(run: CheckRun, sender = "maintainer"): Promise<void> {
    return this.announce("check_suite", { action: "rerequested", check_suite: checkSuiteView(this, run) }, sender);
  }

  /** Clicks a button of a completed run, by default its first. */
  async clickAction(run: CheckRun, options: { sender?: string; identifier?: string } = {}): Promise<void> {
    const { sender = "maintainer", identifier = run.actions[0]?.identifier } = options;
    if (run.status !== "completed" || !identifier) throw new Error(`Check run ${run.id} shows no button`);
    const payload = {
      action: "requested_action",
      check_run: checkRunView(this, run),
      requested_action: { identifier },
    };
    await this.announce("check_run", payload, sender);
  }

  /** Sends a webhook about this repository, if the App is installed on it and subscribes to the event. */
  async announce(event: string, payload: object, sender: string): Promise<void> {
    const { installation } = this;
    if (installation)
      await this.github.webhooks.emit(event, { ...payload, sender: userView(sender) }, installation, this);
  }

  private announcePush(branch: string, before: string | undefined, after: string, sender: string): Promise<void> {
    const forced = before !== undefined && commitsBetween(this.store, after, before).length > 0;
    const change = { before: before ?? "0".repeat(40), after, created: !before, deleted: false, forced };
    return this.announce("push", { ref: `refs/heads/${branch}`, ...change, commits: [] }, sender);
  }

  private fork(): Repository {
    const fullName = `contributor/${this.owner}-${this.name}`;
    return (
      this.github.findRepository(fullName) ?? this.github.add(new Repository(this.github, fullName, this.store, this))
    );
  }
}
