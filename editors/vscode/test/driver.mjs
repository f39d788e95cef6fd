// Real VS Code in a browser, with the packaged extension installed as a user would install it.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import process from "node:process";
import { createInterface } from "node:readline";
import { chromium } from "playwright-core";

/** It only turns a hang into a failure. */
const PATIENCE = 60_000;
const FIXTURES = path.join(import.meta.dirname, "../../../tests/editors/fixtures");
const SETTINGS = {
  "files.autoSave": "off",
  "files.hotExit": "off",
  "editor.minimap.enabled": false,
  "editor.autoClosingBrackets": "never",
  "editor.quickSuggestions": { other: "off" },
  "workbench.startupEditor": "none",
  "workbench.colorTheme": "Default Dark Modern",
  "extensions.ignoreRecommendations": true,
  "editor.autoSurround": "never",
  "workbench.reduceMotion": "on",
};
export const OFFLINE = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

export class Workbench {
  home = mkdtempSync(path.join(tmpdir(), "interlock-vscode-"));
  project = path.join(this.home, "project");

  async start(extensions, display = { viewport: { width: 1280, height: 800 } }) {
    cpSync(FIXTURES, this.project, { recursive: true });
    const command = [process.env.VSCODE_SERVER, "--server-data-dir", this.home, "--telemetry-level", "off"];
    const env = { ...process.env, EXTENSIONS_GALLERY: "{}", XDG_DATA_HOME: this.home };
    const install = extensions.flatMap((it) => ["--install-extension", it]);
    execFileSync(process.execPath, [...command, ...install], { env, stdio: "pipe" });
    mkdirSync(`${this.home}/data/User`, { recursive: true });
    writeFileSync(`${this.home}/data/User/settings.json`, JSON.stringify(SETTINGS));

    const serve = ["--host", "127.0.0.1", "--port", "0", "--without-connection-token", "--disable-workspace-trust"];
    const options = { env, detached: true, stdio: ["ignore", "pipe", "ignore"] };
    this.server = spawn(process.execPath, [...command, ...serve], options);
    const address = await new Promise((resolve, reject) => {
      this.server.on("exit", () => reject(new Error("VS Code did not start")));
      createInterface(this.server.stdout).on("line", (line) => {
        const [, port] = /Extension host agent listening on (\d+)/.exec(line) ?? [];
        if (port) resolve(`127.0.0.1:${port}`);
      });
    });
    this.browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: OFFLINE });
    this.page = await (await this.browser.newContext(display)).newPage();
    this.page.setDefaultTimeout(PATIENCE);
    await this.page.goto(`http://${address}/?folder=${this.project}`);
    await this.see(".explorer-item", "Tally.hs");
  }

  /** Makes a fixture the only file that shows. */
  async open(fixture) {
    await this.press("Escape");
    if (await this.page.locator(".editor-group-container").count() > 1) {
      await this.run("View: Close Editors in Other Groups");
    }
    await this.page.locator(".explorer-item", { hasText: fixture }).dblclick();
    await this.see(`.monaco-editor.focused[data-uri$="/${fixture}"]`);
  }

  /** Through the editor, since nothing watches the disk here. */
  async configure(settings) {
    await this.run("Preferences: Open Workspace Settings (JSON)");
    await this.see('.monaco-editor.focused[data-uri$="/settings.json"]');
    await this.press("Control+A");
    await this.page.keyboard.insertText(JSON.stringify(settings));
    await this.press("Control+S");
  }

  webview() {
    return this.page.frameLocator("iframe.webview").frameLocator("#active-frame");
  }

  async see(selector, hasText) {
    await this.page.locator(selector, { hasText }).filter({ visible: true }).first().waitFor();
  }

  async seeNo(selector) {
    await this.page.locator(selector).first().waitFor({ state: "detached" });
  }

  async seeStatus(text) {
    await this.see(`.statusbar-item[aria-label^="Interlock: ${text}"]`);
  }

  /** In the file that shows. */
  async seeProblems(count) {
    const squiggles = this.page.locator(".squiggly-error, .squiggly-warning");
    await squiggles.nth(count - 1).waitFor();
    await squiggles.nth(count).waitFor({ state: "detached" });
  }

  async press(...keys) {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  async goTo(line, column) {
    await this.press("Control+G");
    await this.page.locator(".quick-input-box input").fill(`:${line}:${column}`);
    await this.see(".quick-input-list", `Go to line ${line} and character ${column}`);
    await this.press("Enter");
    await this.see(".statusbar-item", `Ln ${line}, Col ${column}`);
  }

  async run(command) {
    await this.press("F1");
    await this.page.locator(".quick-input-box input").fill(`>${command}`);
    await this.pick(command);
  }

  async pick(hasText) {
    await this.page.locator(".quick-input-list .monaco-list-row", { hasText }).first().click();
  }

  async hover(...texts) {
    await this.press("Control+K", "Control+I");
    for (const text of texts) await this.see(".monaco-hover", text);
    await this.press("Escape");
  }

  async quickFix(title) {
    await this.press("Control+.");
    await this.see(".action-widget .monaco-list-row.focused", title);
    await this.press("Enter");
  }

  async stop() {
    await this.browser?.close();
    if (this.server?.exitCode === null) {
      process.kill(-this.server.pid, "SIGKILL");
      await once(this.server, "exit");
    }
    rmSync(this.home, { recursive: true, force: true, maxRetries: 5 });
  }
}
