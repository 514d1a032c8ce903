// Everything that the stand-in knows, and what an account's owner does.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import type { FileDiff } from "../git/diff.js";
import { ObjectStore } from "../git/objects.js";
import type { Files } from "../git/trees.js";
import { Faults } from "../http/faults.js";
import type { LoggedRequest } from "../http/request.js";
import {
  type Actor,
  type App,
  type Installation,
  nextId,
  type Permissions,
  randomHex,
  registeredApp,
} from "./accounts.js";
import { GITHUB_LIMITS, type Limits } from "./limits.js";
import { Repository } from "./repository.js";
import { installationView, shortRepositoryView, userView } from "./views.js";
import { Webhooks } from "./webhooks.js";

export interface GitHubOptions {
  app?: Partial<App>;
  limits?: Partial<Limits>;
  /** Also sends the `check_run` webhooks that the App's own writes cause, which it has to ignore. */
  echoChecks?: boolean;
}

export interface RepositoryOptions {
  /** False leaves the App off this repository. */
  installed?: boolean;
}

const ACTIONS_APP = { id: 15368, slug: "github-actions" };

export class GitHub {
  readonly app: App;
  readonly limits: Limits;
  readonly echoChecks: boolean;
  readonly apiUrl: string;
  readonly webhooks = new Webhooks(this);
  readonly faults = new Faults();
  /** Every API request, in the order of arrival. */
  readonly requests: LoggedRequest[] = [];
  readonly installations: Installation[] = [];
  readonly tokens = new Map<string, Actor>();
  /** What a link or a code that works for a short time stands for. */
  readonly downloads = new Map<string, { repository: Repository; sha: string; request: LoggedRequest }>();
  readonly registrations = new Map<string, Partial<App>>();
  private readonly byName = new Map<string, Repository>();
  private readonly watchers = new Set<() => void>();

  constructor(
    readonly url: string,
    private readonly folder: string,
    options: GitHubOptions,
    /** Stops the server and deletes its repositories. */
    readonly close: () => Promise<void>,
  ) {
    this.app = { ...registeredApp(), ...options.app };
    this.limits = { ...GITHUB_LIMITS, ...options.limits };
    this.echoChecks = options.echoChecks ?? false;
    this.apiUrl = `${url}/api/v3`;
  }

  get repositories(): Repository[] {
    return [...this.byName.values()];
  }

  /** A repository with one commit on `main`. Its owner gets an installation, with no webhook. */
  createRepository(fullName: string, files: Files, options?: RepositoryOptions): Repository {
    const repository = this.emptyRepository(fullName, options);
    repository.branches.set("main", repository.createCommit(files, undefined, "Start", "maintainer"));
    return repository;
  }

  /** A repository with every commit of a local one, which is only read, and with `main` at that revision. */
  importRepository(fullName: string, path: string, revision = "HEAD", options?: RepositoryOptions): Repository {
    const args = ["-C", path, "rev-parse", "--verify", "--end-of-options", `${revision}^{commit}`];
    const sha = execFileSync("git", args, { encoding: "utf8" }).trim();
    const repository = this.emptyRepository(fullName, options);
    repository.store.borrow(path);
    repository.branches.set("main", sha);
    return repository;
  }

  findRepository(fullName: string): Repository | undefined {
    return this.byName.get(fullName.toLowerCase());
  }

  add(repository: Repository): Repository {
    if (this.findRepository(repository.fullName)) throw new Error(`${repository.fullName} exists already`);
    this.byName.set(repository.fullName.toLowerCase(), repository);
    return repository;
  }

  /** An account's installation, made if need be. */
  installationOf(account: string): Installation {
    const known = this.installations.find((installation) => installation.account === account);
    if (known) return known;
    const permissions = { ...this.app.permissions };
    this.installations.push({ id: nextId(), account, permissions, repositories: new Set(), suspended: false });
    return this.installations.at(-1)!;
  }

  uninstall(account: string): Promise<void> {
    const installation = this.installationOf(account);
    this.installations.splice(this.installations.indexOf(installation), 1);
    const repositories = [...installation.repositories].map(shortRepositoryView);
    return this.announce("installation", installation, { action: "deleted", repositories });
  }

  /** Takes one repository out of its installation. */
  removeRepository(repository: Repository): Promise<void> {
    const installation = this.installationOf(repository.owner);
    installation.repositories.delete(repository);
    return this.announce("installation_repositories", installation, {
      action: "removed",
      repository_selection: "selected",
      repositories_added: [],
      repositories_removed: [shortRepositoryView(repository)],
    });
  }

  /** The owner approves these permissions and no others. Tokens made earlier keep theirs. */
  grant(account: string, permissions: Permissions): Promise<void> {
    const installation = this.installationOf(account);
    installation.permissions = permissions;
    return this.announce("installation", installation, { action: "new_permissions_accepted" });
  }

  /** What the App would get for an account, for tests that start no App. */
  installationToken(account: string): string {
    return this.issueToken("ghs", this.installationActor(this.installationOf(account)));
  }

  installationActor(installation: Installation): Actor {
    const { id, slug } = this.app;
    return {
      login: `${slug}[bot]`,
      app: { id, slug },
      installation,
      permissions: installation.permissions,
      expires: Date.now() + this.limits.tokenSeconds * 1000,
      reaches: (repository) => installation.repositories.has(repository),
    };
  }

  /** A person's token, for every repository. */
  userToken(login = "maintainer", permissions: Permissions = { contents: "write", pull_requests: "write" }): string {
    return this.issueToken("ghp", { login, permissions, expires: Infinity, reaches: () => true });
  }

  /** A workflow's `GITHUB_TOKEN`. That of a fork's pull request has `read` for everything. */
  actionsToken(repository: Repository, permissions: Permissions): string {
    const reaches = (other: Repository): boolean => other === repository;
    return this.issueToken("ghs", {
      login: "github-actions[bot]",
      app: ACTIONS_APP,
      permissions,
      expires: Infinity,
      reaches,
    });
  }

  issueToken(prefix: string, actor: Actor): string {
    const token = `${prefix}_${randomHex()}`;
    this.tokens.set(token, { ...actor, permissions: { metadata: "read", ...actor.permissions } });
    return token;
  }

  /** The file as GitHub shows it: with no patch when that is too large. */
  withheldPatch(file: FileDiff): FileDiff {
    const { patchBytes, patchLines } = this.limits;
    const tooLarge = Buffer.byteLength(file.patch) > patchBytes || file.patch.split("\n").length > patchLines;
    return tooLarge ? { ...file, patch: "" } : file;
  }

  /** The first truthy answer of `look`, which is asked again after each request and each delivery. */
  until<T>(look: () => T | false | undefined, what = look.toString(), timeoutMs = 90_000): Promise<T> {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        this.watchers.delete(watcher);
        const last = this.requests
          .slice(-8)
          .map(({ method, path, status, error }) => `${method} ${path} ${status} ${error ?? ""}`);
        reject(new Error([`Waited ${timeoutMs} ms for ${what}. The last requests:`, ...last].join("\n")));
      }, timeoutMs).unref();
      const watcher = (): void => {
        const answer = look();
        if (!answer) return;
        clearTimeout(timer);
        this.watchers.delete(watcher);
        resolve(answer);
      };
      this.watchers.add(watcher);
      watcher();
    });
  }

  changed(): void {
    for (const watcher of this.watchers) watcher();
  }

  private emptyRepository(fullName: string, { installed = true }: RepositoryOptions = {}): Repository {
    const repository = this.add(new Repository(this, fullName, new ObjectStore(join(this.folder, `${nextId()}.git`))));
    if (installed) this.installationOf(repository.owner).repositories.add(repository);
    return repository;
  }

  private announce(event: string, installation: Installation, fields: object): Promise<void> {
    const payload = { ...fields, installation: installationView(this, installation), sender: userView("maintainer") };
    return this.webhooks.emit(event, payload, installation);
  }
}
