// Shares a few analysis processes between all jobs, and keeps them for the next one.
import { Schedule } from "../../../jobs/schedule.js";
import type { AnalysisResult, OnProgress } from "../../review/analysis.js";
import { Analyser, type AnalyserOptions } from "./analyser.js";
import type { Order } from "./messages.js";

interface Ticket {
  readonly key: string;
  readonly group: string;
  readonly admit: () => void;
}

export class AnalyserPool {
  private readonly schedule = new Schedule<Ticket>();
  private readonly busy = new Set<Ticket>();
  private idle: Analyser[];
  private tickets = 0;

  /** Starts one process at once, so that the first review does not wait for it. */
  constructor(
    private readonly size: number,
    private readonly options: AnalyserOptions,
  ) {
    this.idle = [new Analyser(options)];
  }

  async run(group: string, order: Order, onProgress: OnProgress, signal: AbortSignal): Promise<AnalysisResult> {
    const ticket = await this.waitForTurn(group, signal);
    let analyser: Analyser | undefined;
    try {
      signal.throwIfAborted();
      this.idle = this.idle.filter(({ isUsable }) => isUsable);
      analyser = this.idle.pop() ?? new Analyser(this.options);
      return await analyser.run(order, onProgress, signal);
    } finally {
      if (analyser?.isUsable) this.idle.push(analyser);
      this.busy.delete(ticket);
      this.schedule.finish(ticket);
      this.admitNext();
    }
  }

  /** Call it once no job runs. */
  close(): void {
    for (const analyser of this.idle.splice(0)) analyser.stop();
  }

  private waitForTurn(group: string, signal: AbortSignal): Promise<Ticket> {
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const leave = (): void => {
        this.schedule.finish(ticket);
        reject(signal.reason as Error);
      };
      const admit = (): void => {
        signal.removeEventListener("abort", leave);
        resolve(ticket);
      };
      const ticket = { key: `${this.tickets++}`, group, admit };
      signal.addEventListener("abort", leave);
      this.schedule.add(ticket);
      this.admitNext();
    });
  }

  private admitNext(): void {
    while (this.busy.size < this.size) {
      // No installation gets the last process, however long its analyses take.
      const ticket = this.schedule.take(Math.max(1, this.size - 1));
      if (!ticket) return;
      this.busy.add(ticket);
      ticket.admit();
    }
  }
}
