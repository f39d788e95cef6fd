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
const PATIENCE = 90_000;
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
  "git.enabled": false,
};
const OFFLINE = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

export class Workbench {
  home = mkdtempSync(path.join(tmpdir(), "interlock-vscode-"));

  async start(extensions) {
    const folders = ["--user-data-dir", `${this.home}/data`, "--extensions-dir", `${this.home}/extensions`];
    const command = [process.env.CODE_SERVER, "--config", `${this.home}/config.yaml`, ...folders];
    const env = { ...process.env, EXTENSIONS_GALLERY: "{}", XDG_DATA_HOME: this.home };
    mkdirSync(`${this.home}/data/User`, { recursive: true });
    writeFileSync(`${this.home}/data/User/settings.json`, JSON.stringify(SETTINGS));
    execFileSync(process.execPath, [...command, ...extensions.flatMap((it) => ["--install-extension", it])], { env });

    const quiet = ["telemetry", "update-check", "workspace-trust", "proxy"].map((it) => `--disable-${it}`);
    const options = { env, detached: true, stdio: ["ignore", "pipe", "ignore"] };
    this.server = spawn(process.execPath, [...command, "--auth", "none", "--bind-addr", "127.0.0.1:0", ...quiet], options);
    this.address = await new Promise((resolve, reject) => {
      this.server.on("exit", () => reject(new Error("VS Code did not start")));
      createInterface(this.server.stdout).on("line", (line) => {
        const [, address] = /HTTP server listening on http:\/\/([\d.:]+)/.exec(line) ?? [];
        if (address) resolve(address);
      });
    });
    const executablePath = execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
    this.browser = await chromium.launch({ executablePath, args: OFFLINE });
  }

  /** A new window on a new folder, which holds a copy of the fixture. */
  async open(fixture, { settings = {}, display = { viewport: { width: 1280, height: 800 } } } = {}) {
    await this.page?.context().close();
    const folder = path.join(mkdtempSync(`${this.home}/`), "project");
    mkdirSync(`${folder}/.vscode`, { recursive: true });
    writeFileSync(`${folder}/.vscode/settings.json`, JSON.stringify(settings));
    cpSync(path.join(FIXTURES, fixture), path.join(folder, fixture));
    const payload = JSON.stringify([["openFile", `vscode-remote://${this.address}${folder}/${fixture}`]]);
    this.page = await (await this.browser.newContext(display)).newPage();
    this.page.setDefaultTimeout(PATIENCE);
    await this.page.goto(`http://${this.address}/?folder=${folder}&payload=${encodeURIComponent(payload)}`);
    await this.see(".view-line");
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
    await this.page.locator(".quick-input-list .monaco-list-row", { hasText: command }).first().click();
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
