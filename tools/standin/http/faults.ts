// The ways in which GitHub fails, on demand.
import { type LoggedRequest, Refusal, type Reply } from "./request.js";

/** `502-after` and `cut` let a write take effect. `drop` closes the connection before any work. */
export type FaultKind = "502-before" | "502-after" | "cut" | "drop";

export interface RateLimit {
  readonly limit: "primary" | "secondary";
  readonly seconds: number;
  /** 403 unless told. */
  readonly status?: 403 | 429;
  /** False leaves `retry-after` off a secondary limit. */
  readonly retryAfter?: boolean;
}

export type Fault = FaultKind | RateLimit | { readonly status: number; readonly message?: string };

/** An operation as the request log names it, where `graphql` and `checks` cover all below them, or a predicate. */
export type Match = string | RegExp | ((request: LoggedRequest) => boolean);

export interface Hold {
  readonly reached: Promise<LoggedRequest>;
  release(): void;
}

interface Gate {
  readonly match: Match;
  readonly when: "before" | "after";
  readonly arrive: (request: LoggedRequest) => void;
  readonly released: Promise<void>;
}

export class Faults {
  private planned: { match: Match; fault: Fault; times: number }[] = [];
  private gates: Gate[] = [];
  private omitted: { match: Match; field: string }[] = [];
  private chance?: (request: LoggedRequest) => FaultKind | undefined;
  private readonly limited = new Map<number | undefined, RateLimit & { until: number }>();

  /** The next requests that match get this fault. A rate limit then holds for their whole installation. */
  inject(match: Match, fault: Fault, times = 1): void {
    this.planned.push({ match, fault, times });
  }

  /** Leaves a field out of every answer that matches, as GitHub's description allows for an optional one. */
  omit(match: Match, field: string): void {
    this.omitted.push({ match, field });
  }

  /** Keeps the next request that matches waiting, before or after it takes effect. */
  hold(match: Match, when: "before" | "after" = "before"): Hold {
    let release!: () => void;
    const released = new Promise<void>((resolve) => (release = resolve));
    const reached = new Promise<LoggedRequest>((arrive) => this.gates.push({ match, when, arrive, released }));
    return { reached, release };
  }

  /** Fails a share of all requests. A seed always gives the same sequence. */
  random(options: { seed: number; rate: number; kinds?: readonly FaultKind[]; match?: Match }): void {
    const { rate, kinds = ["502-before", "502-after", "cut"], match = () => true } = options;
    let state = options.seed;
    const next = (): number => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
    this.chance = (request) =>
      matches(match, request) && next() < rate ? kinds[Math.floor(next() * kinds.length)] : undefined;
  }

  clear(): void {
    this.planned = [];
    this.gates = [];
    this.omitted = [];
    this.chance = undefined;
    this.limited.clear();
  }

  async pass(request: LoggedRequest, when: Gate["when"]): Promise<void> {
    const gate = this.gates.find((each) => each.when === when && matches(each.match, request));
    if (!gate) return;
    this.gates.splice(this.gates.indexOf(gate), 1);
    gate.arrive(request);
    await gate.released;
  }

  withoutOmitted(request: LoggedRequest, reply: Reply): Reply {
    const fields = this.omitted.filter(({ match }) => matches(match, request)).map(({ field }) => field);
    if (fields.length === 0 || !reply.json) return reply;
    return { ...reply, json: Object.fromEntries(Object.entries(reply.json).filter(([key]) => !fields.includes(key))) };
  }

  /** The fault for a request. It throws those that are refusals. */
  draw(request: LoggedRequest): FaultKind | undefined {
    const inForce = this.limited.get(request.installation);
    if (inForce && inForce.until > Date.now()) {
      request.fault = "rate-limited";
      throw rateLimitRefusal(inForce, inForce.until);
    }
    const plan = this.planned.find(({ match, times }) => times > 0 && matches(match, request));
    if (plan) plan.times--;
    const fault = plan?.fault ?? this.chance?.(request);
    if (typeof fault !== "object") return (request.fault = fault);
    request.fault = "limit" in fault ? fault.limit : `${fault.status}`;
    if (!("limit" in fault)) throw new Refusal(fault.status, fault.message ?? "Injected fault");
    // The primary limit's header has whole seconds.
    const end = Date.now() + fault.seconds * 1000;
    const until = fault.limit === "primary" ? Math.ceil(end / 1000) * 1000 : end;
    this.limited.set(request.installation, { ...fault, until });
    throw rateLimitRefusal(fault, until);
  }
}

export function rateLimitRefusal(
  { limit, status = 403, retryAfter = true }: Omit<RateLimit, "seconds">,
  until: number,
): Refusal {
  if (limit === "primary") {
    const headers = { "x-ratelimit-remaining": "0", "x-ratelimit-reset": `${Math.ceil(until / 1000)}` };
    return new Refusal(status, "API rate limit exceeded", undefined, headers);
  }
  const headers = retryAfter ? { "retry-after": `${Math.ceil((until - Date.now()) / 1000)}` } : undefined;
  const message = "You have exceeded a secondary rate limit. Please wait a few minutes before you try again.";
  return new Refusal(status, message, undefined, headers);
}

function matches(match: Match, request: LoggedRequest): boolean {
  if (typeof match === "function") return match(request);
  return typeof match === "string" ? `${request.operation}/`.startsWith(`${match}/`) : match.test(request.operation);
}
