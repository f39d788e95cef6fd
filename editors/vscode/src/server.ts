// Finds the server, and makes a client for it.
import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";
import { promisify } from "node:util";
import * as vscode from "vscode";
import { type Executable, LanguageClient, type Middleware } from "vscode-languageclient/node";
import { withoutRepeats } from "./hover";

const LANGUAGES = ["haskell", "literate haskell", "mil", "warp"];

function executable(context: vscode.ExtensionContext): Executable {
  const args = ["lsp"];
  const chosen = vscode.workspace.getConfiguration("interlock").get<string>("server.path");
  if (chosen) {
    return { command: chosen.replace(/^~(?=[/\\])/, homedir), args };
  }
  const folder = context.asAbsolutePath(path.join("out", "server"));
  const bundled = path.join(folder, process.platform === "win32" ? "interlock.exe" : "interlock");
  if (!existsSync(bundled)) {
    return { command: "interlock", args };
  }
  // Z3's library lies beside the bundled server.
  const variable = process.platform === "darwin" ? "DYLD_LIBRARY_PATH" : "LD_LIBRARY_PATH";
  const libraries = [folder, process.env[variable]].filter(Boolean).join(path.delimiter);
  return { command: bundled, args, options: { env: { ...process.env, [variable]: libraries } } };
}

/** Rejects, with a message for the user, if the server does not run. */
export async function createClient(
  context: vscode.ExtensionContext,
  outputChannel: vscode.OutputChannel,
  middleware: Middleware,
): Promise<LanguageClient> {
  const server = executable(context);
  try {
    await promisify(execFile)(server.command, ["--version"], { env: server.options?.env as NodeJS.ProcessEnv });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const cause = code === "ENOENT" ? "was not found" : `does not run (${message.trim()})`;
    throw new Error(`Interlock's server, ${server.command}, ${cause}. Install it, or set interlock.server.path.`);
  }
  return new LanguageClient("interlock", "Interlock", server, {
    documentSelector: LANGUAGES.flatMap((language) => ["file", "untitled"].map((scheme) => ({ language, scheme }))),
    initializationOptions: { diagnostics: "push", verdicts: true },
    outputChannel,
    middleware: {
      ...middleware,
      provideHover: async (document, position, token, next) => {
        const hover = await next(document, position, token);
        return hover && withoutRepeats(hover, document.uri, position);
      },
      provideCodeLenses: (document, token, next) =>
        vscode.workspace.getConfiguration("interlock").get("codeLens") ? next(document, token) : [],
    },
  });
}
