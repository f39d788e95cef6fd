// Suggested invariants: progress while the server proves them, and a list to choose from.
import * as vscode from "vscode";
import {
  ExecuteCommandRequest,
  type LanguageClient,
  LSPErrorCodes,
  type MessageActionItem,
  ResponseError,
  type ShowMessageRequestParams,
} from "vscode-languageclient/node";

/** Ends the progress of the search that is under way. */
let endProgress: (() => void) | undefined;

/** `place` is a URI and a position. */
export async function suggest(client: LanguageClient, place: unknown[]): Promise<void> {
  const title = "Interlock: suggesting invariants";
  const options = { location: vscode.ProgressLocation.Notification, title, cancellable: true };
  await vscode.window.withProgress(options, (_, token) =>
    Promise.race([search(client, place, token), new Promise<void>((resolve) => (endProgress = resolve))]),
  );
}

async function search(client: LanguageClient, place: unknown[], token: vscode.CancellationToken): Promise<void> {
  try {
    await client.sendRequest(ExecuteCommandRequest.type, { command: "interlock.suggest", arguments: place }, token);
  } catch (error) {
    if (!(error instanceof ResponseError)) {
      throw error;
    }
    if (!token.isCancellationRequested) {
      const reason = error.code === LSPErrorCodes.ContentModified ? "an edit stopped the search" : error.message;
      void vscode.window.showInformationMessage(`Interlock: ${reason}.`);
    }
  }
}

/** A list, because the buttons of a notification cut a claim short. */
export async function choose({ actions = [] }: ShowMessageRequestParams): Promise<MessageActionItem | null> {
  endProgress?.();
  const items = actions.map((action) => ({ label: action.title, action }));
  const options = { placeHolder: "The code keeps these invariants. Choose one to add.", ignoreFocusOut: true };
  return (await vscode.window.showQuickPick(items, options))?.action ?? null;
}
