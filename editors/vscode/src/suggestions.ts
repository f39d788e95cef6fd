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

/** `place` is a URI and a position. */
export async function suggest(client: LanguageClient, place: unknown[]): Promise<void> {
  const title = "Interlock: suggesting invariants";
  const options = { location: vscode.ProgressLocation.Notification, title, cancellable: true };
  await vscode.window.withProgress(options, async (_, token) => {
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
  });
}

/** A list, because the buttons of a notification cut a claim short. */
export async function choose({ message, actions = [] }: ShowMessageRequestParams): Promise<MessageActionItem | null> {
  const items = actions.map((action) => ({ label: action.title, action }));
  const options = { title: "Add a suggested invariant", placeHolder: message, ignoreFocusOut: true };
  return (await vscode.window.showQuickPick(items, options))?.action ?? null;
}
