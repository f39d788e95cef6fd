// Marks in the gutter, and their count in the status bar.
import * as vscode from "vscode";
import type { Verdict, Verdicts } from "./protocol";

/** Worst first: a line shows the first mark that it has. */
const ICONS: [Verdict, string][] = [
  ["violated", "$(close)"],
  ["unknown", "$(question)"],
  ["pending", "$(ellipsis)"],
  ["verified", "$(check)"],
];

export class VerdictDisplay implements vscode.Disposable {
  private readonly reports = new Map<string, Verdicts>();
  private readonly status = vscode.window.createStatusBarItem("verdicts", vscode.StatusBarAlignment.Left);
  private readonly marks: Map<Verdict, vscode.TextEditorDecorationType>;
  private readonly owned: vscode.Disposable;

  constructor(context: vscode.ExtensionContext) {
    const mark = (verdict: Verdict) =>
      vscode.window.createTextEditorDecorationType({
        gutterIconPath: context.asAbsolutePath(`icons/${verdict}.svg`),
        gutterIconSize: "contain",
      });
    this.marks = new Map(ICONS.map(([verdict]) => [verdict, mark(verdict)]));
    this.status.name = "Interlock Verdicts";
    this.status.command = "workbench.actions.view.problems";
    const draw = this.draw.bind(this);
    this.owned = vscode.Disposable.from(
      this.status,
      ...this.marks.values(),
      vscode.window.onDidChangeVisibleTextEditors(draw),
      vscode.window.onDidChangeActiveTextEditor(draw),
      vscode.workspace.onDidChangeConfiguration(draw),
      vscode.workspace.onDidCloseTextDocument((document) => this.reports.delete(document.uri.toString())),
    );
  }

  show(report: Verdicts): void {
    this.reports.set(vscode.Uri.parse(report.uri).toString(), report);
    this.draw();
  }

  clear(): void {
    this.reports.clear();
    this.draw();
  }

  dispose(): void {
    this.owned.dispose();
  }

  private draw(): void {
    for (const editor of vscode.window.visibleTextEditors) {
      this.drawGutter(editor);
    }
    const report = this.reports.get(vscode.window.activeTextEditor?.document.uri.toString() ?? "");
    const counts = ICONS.map(([verdict, icon]) => {
      const count = report?.obligations.filter((it) => it.verdict === verdict).length ?? 0;
      return { verdict, icon, count };
    }).filter((it) => it.count > 0);
    this.status.text = ["Interlock", ...counts.map((it) => `${it.icon} ${it.count}`)].join(" ");
    this.status.tooltip = counts.map((it) => `${it.count} ${it.verdict}`).join(", ") || "Nothing to prove here";
    this.status.accessibilityInformation = { label: `Interlock: ${this.status.tooltip}` };
    if (report) {
      this.status.show();
    } else {
      this.status.hide();
    }
  }

  private drawGutter(editor: vscode.TextEditor): void {
    const report = this.reports.get(editor.document.uri.toString());
    // The editor has moved the marks with the text, and the next report is on its way.
    if (report && report.version !== editor.document.version) {
      return;
    }
    const isWanted = vscode.workspace.getConfiguration("interlock").get("gutter");
    const taken = new Set<number>();
    for (const [verdict, mark] of this.marks) {
      const obligations = report?.obligations.filter((it) => isWanted && it.verdict === verdict) ?? [];
      const lines = [...new Set(obligations.map((it) => it.range.start.line))].filter((line) => !taken.has(line));
      lines.forEach((line) => taken.add(line));
      editor.setDecorations(
        mark,
        lines.map((line) => new vscode.Range(line, 0, line, 0)),
      );
    }
  }
}
