import * as vscode from "vscode";
import { type LanguageClient, type Position, ShowMessageRequest, State } from "vscode-languageclient/node";
import * as protocol from "./protocol";
import { createClient } from "./server";
import { choose, suggest } from "./suggestions";
import { VerdictDisplay } from "./verdicts";
import { Views } from "./views";

let client: LanguageClient | undefined;

function runningClient(): LanguageClient {
  if (!client?.isRunning()) {
    throw new Error("Interlock's server is not running.");
  }
  return client;
}

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const output = vscode.window.createOutputChannel("Interlock");
  const verdicts = new VerdictDisplay(context);
  const views = new Views(runningClient);

  const start = async () => {
    await deactivate();
    client = await createClient(context, output, {
      executeCommand: (_, place: unknown[]) => suggest(runningClient(), place),
    });
    client.onRequest(ShowMessageRequest.type, choose);
    client.onDidChangeState(({ newState }) => {
      if (newState === State.Stopped) {
        verdicts.clear();
      }
    });
    client.onNotification(protocol.verdicts, (report) => {
      verdicts.show(report);
      if (report.complete) {
        views.refresh(vscode.Uri.parse(report.uri));
      }
    });
    await client.start();
  };
  // One at a time, or two restarts could leave two servers.
  let started = Promise.resolve();
  const restart = () => (started = started.then(start).catch(explain));
  const onActiveFile = (show: (file: vscode.Uri) => Promise<void>) => () => {
    const file = vscode.window.activeTextEditor?.document.uri;
    return file && show(file);
  };

  context.subscriptions.push(
    output,
    verdicts,
    views,
    vscode.commands.registerCommand("interlock.restart", restart),
    vscode.commands.registerCommand("interlock.showVerdict", showVerdict),
    vscode.commands.registerCommand("interlock.showTransformed", onActiveFile(views.showTransformed.bind(views))),
    vscode.commands.registerCommand("interlock.showLockOrder", onActiveFile(views.showLockOrder.bind(views))),
    vscode.commands.registerCommand("interlock.suggestInvariants", suggestAtCursor),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("interlock.server") || change.affectsConfiguration("interlock.codeLens")) {
        await restart();
      }
    }),
  );
  await restart();
}

export async function deactivate(): Promise<void> {
  const stopping = client;
  client = undefined;
  if (stopping?.isRunning()) {
    await stopping.dispose();
  }
}

function explain(error: unknown): void {
  const message = error instanceof Error ? error.message : String(error);
  void vscode.window.showErrorMessage(message, "Open Settings").then(async (choice) => {
    if (choice) {
      await vscode.commands.executeCommand("workbench.action.openSettings", "interlock.server.path");
    }
  });
}

async function suggestAtCursor(): Promise<void> {
  const editor = vscode.window.activeTextEditor;
  if (editor) {
    const { line, character } = editor.selection.active;
    await suggest(runningClient(), [editor.document.uri.toString(), { line, character }]);
  }
}

/** A click on a lens shows the hover of its obligation. */
async function showVerdict(uri: string, { line, character }: Position): Promise<void> {
  const selection = new vscode.Range(line, character, line, character);
  await vscode.window.showTextDocument(vscode.Uri.parse(uri), { selection });
  await vscode.commands.executeCommand("editor.action.showHover");
}
