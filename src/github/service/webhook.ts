// Takes one webhook off the wire. Probot verifies and dispatches it, but its middleware is not used: that reads a body
// of any size, and after nine seconds answers 202 whether or not the job was stored.
import type { IncomingMessage } from "node:http";
import type { Probot } from "probot";
import type { Logger } from "./log.js";
import type { Metrics } from "./metrics.js";

/** GitHub sends nothing larger. */
export const MAX_WEBHOOK_BYTES = 25 * 1024 * 1024;
/** For all bodies that are being read at once, none of which is verified yet. */
const MAX_BUFFERED_BYTES = 4 * MAX_WEBHOOK_BYTES;

export interface Reply {
  readonly status: number;
  readonly body: string;
  readonly type?: string;
}

const REPLIES = {
  accepted: { status: 200, body: "ok" },
  unsigned: { status: 401, body: "The signature is missing, or does not match WEBHOOK_SECRET." },
  malformed: { status: 400, body: "A webhook has X-GitHub-Event, X-GitHub-Delivery and a JSON object as its body." },
  "too-large": { status: 413, body: `The body is over the limit of ${MAX_WEBHOOK_BYTES / 1024 / 1024} MiB.` },
  busy: { status: 503, body: "Too many large webhooks are arriving at once." },
  "not-stored": { status: 503, body: "The job could not be stored." },
} satisfies Record<string, Reply>;

type Result = keyof typeof REPLIES;
type Event = Parameters<Probot["webhooks"]["receive"]>[0];

export class WebhookReceiver {
  private bufferedBytes = 0;

  constructor(
    private readonly probot: Probot,
    private readonly metrics: Metrics,
    private readonly log: Logger,
  ) {}

  async receive(request: IncomingMessage): Promise<Reply> {
    const [delivery, event, signature] = ["x-github-delivery", "x-github-event", "x-hub-signature-256"].map((name) =>
      request.headersDistinct[name]?.[0]?.slice(0, 100),
    );
    const result = signature ? await this.dispatch(request, signature, delivery, event) : "unsigned";
    this.metrics.webhooks.inc({ result });
    this.log[result === "accepted" ? "info" : "warn"]({ delivery, event }, `webhook ${result}`);
    return REPLIES[result];
  }

  private async dispatch(request: IncomingMessage, signature: string, id?: string, name?: string): Promise<Result> {
    const body = await this.read(request);
    if (typeof body === "string") return body;
    const text = body.toString();
    if (!(await this.probot.webhooks.verify(text, signature).catch(() => false))) return "unsigned";
    const payload = parseObject(text);
    if (!id || !name || !payload) return "malformed";
    // Probot logs why.
    return this.probot.webhooks.receive({ id, name, payload } as Event).then(
      () => "accepted",
      () => "not-stored",
    );
  }

  private async read(request: IncomingMessage): Promise<Buffer | Result> {
    if (Number(request.headers["content-length"]) > MAX_WEBHOOK_BYTES) return "too-large";
    const parts: Buffer[] = [];
    let bytes = 0;
    try {
      for await (const part of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
        parts.push(part);
        bytes += part.length;
        this.bufferedBytes += part.length;
        if (bytes > MAX_WEBHOOK_BYTES) return "too-large";
        // Nearly every real webhook is small, and gets through whatever else is arriving.
        if (this.bufferedBytes > MAX_BUFFERED_BYTES && bytes > 256 * 1024) return "busy";
      }
      return Buffer.concat(parts);
    } catch {
      return "malformed";
    } finally {
      this.bufferedBytes -= bytes;
    }
  }
}

function parseObject(text: string): object | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return typeof value === "object" && value !== null ? value : undefined;
  } catch {
    return undefined;
  }
}
