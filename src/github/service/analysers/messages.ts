// What the service and an analysis process say to each other.
import type { AnalysisRequest, AnalysisResult } from "../../review/analysis.js";

export interface Order {
  readonly dataDir: string;
  readonly scope: string;
  readonly request: AnalysisRequest;
}

export type Report =
  | { readonly kind: "progress"; readonly done: number; readonly total: number }
  | { readonly kind: "result"; readonly result: AnalysisResult; readonly rssBytes: number }
  | { readonly kind: "error"; readonly message: string; readonly stack?: string };
