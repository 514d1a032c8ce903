// Signed webhooks. As on GitHub, one that fails is recorded and never sent again by itself.
import { createHmac, randomUUID } from "node:crypto";
import { allows, type Installation } from "./accounts.js";
import type { GitHub } from "./github.js";
import type { Repository } from "./repository.js";
import { repositoryView } from "./views.js";

export interface Webhook {
  /** `X-GitHub-Delivery`, which a redelivery shares. */
  readonly guid: string;
  readonly event: string;
  readonly payload: { action?: string; installation?: { id: number }; repository?: { id: number } };
}

export interface Delivery extends Webhook {
  /** Too large for a double, as GitHub's are. */
  readonly id: bigint;
  readonly redelivery: boolean;
  readonly deliveredAt: Date;
  readonly seconds: number;
  /** 0 when nothing answered. */
  readonly status: number;
}

/** The permission that an installation needs for each event. Events about the installation itself always arrive. */
const EVENT_PERMISSIONS: Record<string, string | undefined> = {
  pull_request: "pull_requests",
  pull_request_review_thread: "pull_requests",
  push: "contents",
  merge_group: "merge_queues",
};

export class Webhooks {
  /** Every webhook that arose, sent or not. */
  readonly events: Webhook[] = [];
  /** Every attempt that has ended, oldest first. */
  readonly deliveries: Delivery[] = [];
  private capturing = false;
  private lastId = 3_790_000_000_000_000_000n;

  constructor(private readonly github: GitHub) {}

  async emit(event: string, fields: object, installation: Installation, repository?: Repository): Promise<void> {
    if (!this.subscribes(event, installation)) return;
    const payload = {
      installation: { id: installation.id },
      ...(repository && { repository: repositoryView(repository) }),
      ...fields,
    };
    // A copy, since the payload tells of this moment.
    const webhook = { guid: randomUUID(), event, payload: JSON.parse(JSON.stringify(payload)) as Webhook["payload"] };
    this.events.push(webhook);
    if (!this.capturing && this.github.app.webhookUrl) await this.send(webhook);
  }

  /** The webhooks of an action, unsent, so that a test can send them late, twice or out of order. */
  async capture(action: () => Promise<unknown>): Promise<Webhook[]> {
    const start = this.events.length;
    this.capturing = true;
    await action().finally(() => (this.capturing = false));
    return this.events.slice(start);
  }

  async send({ guid, event, payload }: Webhook, { secret = this.github.app.webhookSecret } = {}): Promise<Delivery> {
    const { app, limits } = this.github;
    const body = JSON.stringify(payload);
    const deliveredAt = new Date();
    const headers = {
      "content-type": "application/json",
      "x-github-event": event,
      "x-github-delivery": guid,
      "x-hub-signature-256": `sha256=${createHmac("sha256", secret).update(body).digest("hex")}`,
    };
    const signal = AbortSignal.timeout(limits.webhookSeconds * 1000);
    const status = await fetch(app.webhookUrl ?? "", { method: "POST", headers, body, signal, redirect: "manual" })
      .then((response) => response.arrayBuffer().then(() => response.status))
      .catch(() => 0);
    const redelivery = this.deliveries.some((earlier) => earlier.guid === guid);
    const seconds = (Date.now() - deliveredAt.getTime()) / 1000;
    const delivery = { id: ++this.lastId, guid, event, payload, redelivery, deliveredAt, seconds, status };
    this.deliveries.push(delivery);
    this.github.changed();
    return delivery;
  }

  private subscribes(event: string, { permissions, suspended }: Installation): boolean {
    if (event.startsWith("installation")) return true;
    if (suspended) return false;
    if (event.startsWith("check_")) return allows(permissions, "checks", "write");
    return (
      this.github.app.events.includes(event) && allows(permissions, EVENT_PERMISSIONS[event] ?? "metadata", "read")
    );
  }
}
