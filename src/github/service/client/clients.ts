// The App's own client, and one for each job that acts for an installation.
import { Octokit } from "@octokit/rest";
import { Probot, ProbotOctokit } from "probot";
import { z } from "zod";
import type { Board, Lease } from "../../../jobs/queue.js";
import { statusOf, unlessRefused } from "../../../sources/github/api.js";
import type { TaskContext } from "../../review/task.js";
import type { Credentials } from "../../setup/credentials.js";
import { readManifest } from "../../setup/manifest.js";
import type { Logger } from "../log.js";
import type { Metrics } from "../metrics.js";
import type { ServiceSettings } from "../settings.js";
import { Pacer } from "./pacer.js";
import { createTransport } from "./transport.js";

/** A token is renewed this long before it ends. */
const TOKEN_MARGIN_MS = 5 * 60 * 1000;

const tokenSchema = z.object({
  token: z.string(),
  expires_at: z.coerce.date(),
  // The field is optional. Without it, each write is tried and GitHub refuses what was not granted.
  permissions: z.record(z.string(), z.string()).default(() => readManifest().default_permissions),
});
type Token = z.infer<typeof tokenSchema>;

/** The App was uninstalled, so there is nobody left to review for. */
export class UninstalledError extends Error {}

export class Clients {
  readonly probot: Probot;
  private readonly appPacer: Pacer;
  private readonly installations = new Map<number, { pacer: Pacer; token?: Token; minting?: Promise<Token> }>();
  private slug: string | undefined;

  constructor(
    private readonly credentials: Credentials,
    private readonly settings: Pick<ServiceSettings, "requestMs" | "writePauseMs">,
    private readonly board: Board,
    private readonly metrics: Metrics,
    log: Logger,
  ) {
    this.appPacer = new Pacer(board, "app", settings.writePauseMs);
    this.probot = new Probot({
      appId: credentials.appId,
      privateKey: credentials.privateKey,
      secret: credentials.webhookSecret,
      baseUrl: credentials.baseUrl,
      log,
      request: { fetch: createTransport({ pacer: this.appPacer, metrics, requestMs: settings.requestMs }) },
      // Only the function form of `defaults` wins over Probot's own settings.
      Octokit: ProbotOctokit.defaults((options: object) => ({
        ...options,
        throttle: { enabled: false },
        retry: { enabled: false },
      })),
    });
  }

  /** Throws `UninstalledError`. */
  async forJob(
    installationId: number,
    lease: Lease,
    queuedAt: number,
  ): Promise<Pick<TaskContext, "octokit" | "app" | "permissions">> {
    const [slug, { permissions }] = await Promise.all([this.ensureSlug(), this.ensureToken(installationId)]);
    const fetch = createTransport({
      pacer: this.installation(installationId).pacer,
      metrics: this.metrics,
      requestMs: this.settings.requestMs,
      lease,
      queuedAt,
      token: async (refused) => (await this.ensureToken(installationId, refused)).token,
    });
    // By default it prints each failed request outside the log's format.
    const log = { debug() {}, info() {}, warn() {}, error() {} };
    const octokit = new Octokit({ baseUrl: this.credentials.baseUrl, userAgent: "headerbot", log, request: { fetch } });
    return { octokit, app: { id: this.credentials.appId, slug }, permissions };
  }

  /** How long a rate limit keeps an installation's jobs waiting. The App's own matters only for a new token. */
  async limitedFor(installationId: number): Promise<number> {
    const { pacer, token } = this.installation(installationId);
    return Math.max(await pacer.limitedFor(), isFresh(token) ? 0 : await this.appPacer.limitedFor());
  }

  /** A token keeps the permissions that it was made with. */
  forgetToken(installationId: number): void {
    this.installations.delete(installationId);
  }

  /** Where GitHub does not tell it, it is the name that set-up registers, and is asked for again by the next job. */
  async ensureSlug(): Promise<string> {
    if (this.slug === undefined) {
      const octokit = await this.probot.auth();
      const answer = await unlessRefused(octokit.rest.apps.getAuthenticated());
      this.slug = answer && z.object({ slug: z.string().optional() }).parse(answer.data).slug;
    }
    return this.slug ?? readManifest().name;
  }

  private async ensureToken(installationId: number, refused?: string): Promise<Token> {
    const installation = this.installation(installationId);
    if (isFresh(installation.token) && installation.token.token !== refused) return installation.token;
    installation.token = undefined;
    installation.minting ??= this.mint(installationId).finally(() => (installation.minting = undefined));
    return (installation.token = await installation.minting);
  }

  /** Not through `octokit.auth`, which would send the App's JWT to api.github.com whatever the base address. */
  private async mint(installationId: number): Promise<Token> {
    const octokit = await this.probot.auth();
    try {
      const { data } = await octokit.rest.apps.createInstallationAccessToken({ installation_id: installationId });
      return tokenSchema.parse(data);
    } catch (cause) {
      if (statusOf(cause) === 404) throw new UninstalledError("The App is uninstalled", { cause });
      throw cause;
    }
  }

  private installation(id: number): { pacer: Pacer; token?: Token; minting?: Promise<Token> } {
    const known = this.installations.get(id) ?? { pacer: new Pacer(this.board, `${id}`, this.settings.writePauseMs) };
    this.installations.set(id, known);
    return known;
  }
}

function isFresh(token: Token | undefined): token is Token {
  return token !== undefined && token.expires_at.getTime() - Date.now() > TOKEN_MARGIN_MS;
}
