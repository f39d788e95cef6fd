// The views that open beside a file, and follow it as it is edited.
import * as path from "node:path";
import * as vscode from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";
import { lockOrderPage } from "./lockGraph";
import * as protocol from "./protocol";

const SCHEME = "interlock-transformed";

export class Views implements vscode.Disposable {
  private readonly graphs = new Map<string, vscode.WebviewPanel>();
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  private readonly provider = vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
    onDidChange: this.changed.event,
    provideTextDocumentContent: async ({ query }, token) =>
      (await this.client().sendRequest(protocol.transform, { uri: query }, token)) ||
      "-- This file has no transaction or contract to transform.\n",
  });

  /** `client` throws if the server is not running. */
  constructor(private readonly client: () => LanguageClient) {}

  async showTransformed(file: vscode.Uri): Promise<void> {
    const options = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    await vscode.window.showTextDocument(transformed(file), options);
  }

  async showLockOrder(file: vscode.Uri): Promise<void> {
    const key = file.toString();
    let panel = this.graphs.get(key);
    if (!panel) {
      const title = `Lock order of ${path.posix.basename(file.path)}`;
      const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
      panel = vscode.window.createWebviewPanel("interlock.lockOrder", title, place, { localResourceRoots: [] });
      panel.onDidDispose(() => this.graphs.delete(key));
      this.graphs.set(key, panel);
    }
    panel.reveal(undefined, true);
    await this.drawLockOrder(key);
  }

  refresh(file: vscode.Uri): void {
    this.changed.fire(transformed(file));
    // A request fails when an edit overtakes it, and that edit brings another refresh.
    this.drawLockOrder(file.toString()).catch(() => undefined);
  }

  dispose(): void {
    vscode.Disposable.from(this.provider, this.changed, ...this.graphs.values()).dispose();
  }

  private async drawLockOrder(uri: string): Promise<void> {
    const order = this.graphs.has(uri) ? await this.client().sendRequest(protocol.lockOrder, { uri }) : null;
    const panel = this.graphs.get(uri);
    if (panel) {
      panel.webview.html = lockOrderPage(order?.graphs ?? []);
    }
  }
}

function transformed(file: vscode.Uri): vscode.Uri {
  const name = `${path.posix.parse(file.path).name} (transformed).hs`;
  return vscode.Uri.from({ scheme: SCHEME, path: name, query: file.toString() });
}
