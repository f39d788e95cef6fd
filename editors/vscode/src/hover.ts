// VS Code shows a finding's message above the hover, and both give the counterexample.
import * as vscode from "vscode";

/** Leaves out the paragraphs that are lines of a finding at this position. */
export function withoutRepeats(hover: vscode.Hover, file: vscode.Uri, position: vscode.Position): vscode.Hover {
  const findings = vscode.languages.getDiagnostics(file).filter((it) => it.range.contains(position));
  const shown = new Set(findings.flatMap((it) => it.message.split("\n")).filter(Boolean));
  for (const part of hover.contents.filter((it) => it instanceof vscode.MarkdownString)) {
    const paragraphs = part.value.split("\n\n");
    part.value = paragraphs.filter((it) => !shown.has(it.replace(/`/g, ""))).join("\n\n");
  }
  return hover;
}
