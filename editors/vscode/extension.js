const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

async function start() {
  const settings = vscode.workspace.getConfiguration("bluejay");
  const command = settings.get("path");
  client = new LanguageClient(
    "bluejay",
    "Bluejay",
    { command, args: ["lsp"] },
    {
      documentSelector: [
        { scheme: "file", language: "bluejay" },
        { scheme: "untitled", language: "bluejay" },
      ],
      initializationOptions: { timeout: settings.get("timeout"), wrap: settings.get("wrap") },
    },
  );
  try {
    await client.start();
  } catch (error) {
    vscode.window.showErrorMessage(
      `Cannot start "${command} lsp" (${error.message ?? error}). ` +
        "Install Bluejay, or set bluejay.path to where it is.",
    );
  }
}

async function stop() {
  if (client?.isRunning()) {
    await client.stop();
  }
}

function activate(context) {
  // Restarts queue up, so that quick changes to the settings cannot leave two servers running.
  let started = start();
  context.subscriptions.push(
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("bluejay")) {
        started = started.then(stop).then(start, start);
      }
    }),
  );
  return started;
}

module.exports = { activate, deactivate: stop };
