// The messages that are Interlock's own.
import { NotificationType, type Range, RequestType, type TextDocumentIdentifier } from "vscode-languageclient/node";

export type Verdict = "verified" | "violated" | "unknown" | "pending";

export interface Verdicts {
  uri: string;
  version: number;
  /** Whether every proof has ended. */
  complete: boolean;
  obligations: { range: Range; kind: string; name: string; verdict: Verdict }[];
}

export interface LockGraph {
  title: string;
  locks: string[];
  /** Each end is an index into `locks`. */
  edges: { before: number; after: number; onCycle: boolean }[];
}

export const verdicts = new NotificationType<Verdicts>("interlock/verdicts");
export const lockOrder = new RequestType<TextDocumentIdentifier, { graphs: LockGraph[] } | null, void>(
  "interlock/lockOrder",
);
export const transform = new RequestType<TextDocumentIdentifier, string, void>("interlock/transform");
