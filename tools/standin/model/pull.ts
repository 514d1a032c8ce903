// A pull request, and what people do to it. Each action resolves once its webhook has been answered or has failed.
import { commitsBetween, mergeBase, mergedTree, writeCommit } from "../git/commits.js";
import { diffCommits, type FileDiff } from "../git/diff.js";
import type { Files } from "../git/trees.js";
import { nextId } from "./accounts.js";
import type { CheckRun } from "./check-run.js";
import { type Review, type ReviewComment, suggestedFiles } from "./comments.js";
import type { Repository, WaitOptions } from "./repository.js";
import { pullView } from "./views.js";

export class Pull {
  readonly id = nextId();
  readonly reviews: Review[] = [];
  readonly comments: ReviewComment[] = [];
  state: "open" | "closed" = "open";
  merged = false;
  head: string;
  /** The base's tip when the pull request was opened, rebased or retargeted. It goes stale, as GitHub's does. */
  baseSnapshot: string;
  updatedAt = new Date();
  /** Makes `head.repo` null, as it is for a fork that is gone. */
  forkDeleted = false;

  constructor(
    readonly repository: Repository,
    readonly number: number,
    readonly headRepository: Repository,
    readonly branch: string,
    public base: string,
    readonly title: string,
    public draft: boolean,
  ) {
    this.head = headRepository.tip(branch);
    this.baseSnapshot = repository.tip(base);
  }

  /** The runs of the current head. */
  get checkRuns(): CheckRun[] {
    return this.repository.checkRunsOf(this.head);
  }

  mergeBase(head = this.head): string {
    const base = this.merged ? this.baseSnapshot : this.repository.tip(this.base);
    const sha = mergeBase(this.repository.store, base, head);
    if (!sha) throw new Error(`${head} has no history in common with ${this.base}`);
    return sha;
  }

  commits(): string[] {
    return commitsBetween(this.repository.store, this.mergeBase(), this.head);
  }

  /** The patches that GitHub would withhold are empty. */
  files(head = this.head): FileDiff[] {
    const { store, github } = this.repository;
    return diffCommits(store, this.mergeBase(head), head).map((file) => github.withheldPatch(file));
  }

  waitForCheck(options?: WaitOptions): Promise<CheckRun> {
    return this.repository.waitForCheck(this.head, options);
  }

  push(files: Files): Promise<string> {
    return this.headRepository.commit(files, this.branch);
  }

  /** Replaces the branch by a commit, or by one that holds these changes on top of the merge base. */
  async forcePush(to: Files | string): Promise<string> {
    const sha = typeof to === "string" ? to : this.repository.createCommit(to, this.mergeBase());
    await this.headRepository.setBranch(this.branch, sha);
    return sha;
  }

  /** Force-pushes the same change as one commit on the base's tip. */
  rebase(): Promise<string> {
    this.baseSnapshot = this.repository.tip(this.base);
    return this.forcePush(this.mergeCommit([this.baseSnapshot]));
  }

  retarget(base: string): Promise<void> {
    const changes = { base: { ref: { from: this.base }, sha: { from: this.baseSnapshot } } };
    this.base = base;
    this.baseSnapshot = this.repository.tip(base);
    return this.announce("edited", { changes });
  }

  markReady(): Promise<void> {
    this.draft = false;
    return this.announce("ready_for_review");
  }

  close(): Promise<void> {
    this.state = "closed";
    return this.announce("closed");
  }

  reopen(): Promise<void> {
    this.state = "open";
    return this.announce("reopened");
  }

  async merge(): Promise<void> {
    this.baseSnapshot = this.repository.tip(this.base);
    this.merged = true;
    await this.repository.setBranch(this.base, this.mergeCommit([this.baseSnapshot, this.head]), "maintainer");
    await this.close();
  }

  /** Puts the pull request in the merge queue, and gives the commit that needs a check. */
  async enqueue(): Promise<string> {
    const base = this.repository.tip(this.base);
    const head = this.mergeCommit([base, this.head]);
    const branch = `gh-readonly-queue/${this.base}/pr-${this.number}-${base}`;
    this.repository.branches.set(branch, head);
    const merge_group = {
      head_sha: head,
      head_ref: `refs/heads/${branch}`,
      base_sha: base,
      base_ref: `refs/heads/${this.base}`,
      head_commit: { id: head, tree_id: this.repository.treeOf(head), message: this.title },
    };
    await this.repository.announce("merge_group", { action: "checks_requested", merge_group }, "maintainer");
    return head;
  }

  resolveThread(comment: ReviewComment, by = "maintainer"): Promise<void> {
    comment.resolvedBy = by;
    const payload = { action: "resolved", pull_request: pullView(this), thread: { node_id: `PRRT_${comment.id}` } };
    return this.repository.announce("pull_request_review_thread", payload, by);
  }

  /** Commits the suggestions of these comments as one batch. It throws for one that GitHub would not apply. */
  applySuggestions(
    comments = this.comments.filter((comment) => /^`{3,}suggestion/m.test(comment.body)),
  ): Promise<string> {
    return this.push(suggestedFiles(this, comments));
  }

  synchronize(after: string, sender: string): Promise<void> {
    const before = this.head;
    this.head = after;
    return this.announce("synchronize", { before, after }, sender);
  }

  /** Sends a `pull_request` webhook with any action. */
  announce(action: string, extra: object = {}, sender = "contributor"): Promise<void> {
    this.updatedAt = new Date();
    const payload = { action, number: this.number, pull_request: pullView(this), ...extra };
    return this.repository.announce("pull_request", payload, sender);
  }

  private mergeCommit(parents: readonly string[]): string {
    const { store } = this.repository;
    const tree = mergedTree(store, parents[0]!, this.head);
    return writeCommit(store, { tree, parents, message: this.title, author: "contributor" });
  }
}
