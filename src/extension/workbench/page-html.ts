import { existsSync } from 'node:fs';
import * as vscode from 'vscode';

/** The page of a panel. Nothing inline runs or styles it, and it can reach nothing but its files. */
export function pageHtml(
  webview: vscode.Webview,
  folder: vscode.Uri,
  { name, folder: bundle = name, title }: { name: string; folder?: string; title: string },
): string {
  const file = (path: string): vscode.Uri => vscode.Uri.joinPath(folder, path);
  const url = (path: string): string => webview.asWebviewUri(file(path)).toString();
  const policy = [
    "default-src 'none'",
    "base-uri 'none'",
    "form-action 'none'",
    // The text area's grip.
    'img-src data:',
    ...['script', 'style', 'font'].map((kind) => `${kind}-src ${webview.cspSource}`),
  ];
  const sheets = ['shared.css', `${bundle}.css`].filter((sheet) => existsSync(file(sheet).fsPath));
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<link rel="stylesheet" href="${url('codicon.css')}" id="vscode-codicon-stylesheet">
${sheets.map((sheet) => `<link rel="stylesheet" href="${url(sheet)}">`).join('\n')}
<script type="module" src="${url(`${bundle}.js`)}"></script>
</head>
<body data-panel="${name}"></body>
</html>`;
}
