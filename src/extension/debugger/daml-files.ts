// What the editor shows on a Daml file, from its outline alone.
import * as vscode from 'vscode';
import { outlineOf } from '../../daml/syntax/outline';
import { tokenize, type Token } from '../../daml/syntax/tokens';
import { commandLink } from '../workbench/run-command';

/** The argument of `canton.composeCommand`. */
export interface Form {
  template: string;
  choice?: string;
  sourceFile?: string;
}

function formsOf(document: vscode.TextDocument): { line: number; form: Form }[] {
  const { moduleName, entities } = outlineOf(document.getText());
  const sourceFile = document.uri.scheme === 'file' ? document.uri.fsPath : undefined;
  return entities.flatMap(({ kind, name, line, choices }) => {
    const template = `${moduleName}:${name}`;
    return [
      ...(kind === 'template' ? [{ line, form: { template, sourceFile } }] : []),
      ...choices.map((choice) => ({
        line: choice.line,
        form: { template, choice: choice.name, sourceFile },
      })),
    ];
  });
}

export const formAt = (document: vscode.TextDocument, line: number): Form | undefined =>
  formsOf(document).findLast((each) => each.line <= line)?.form;

export const codeLensesOf = (document: vscode.TextDocument): vscode.CodeLens[] =>
  formsOf(document).map(
    ({ line, form }) =>
      new vscode.CodeLens(
        new vscode.Range(line, 0, line, 0),
        commandLink(
          form.choice ? '$(play) Exercise or debug…' : '$(add) Create or debug…',
          'canton.composeCommand',
          form,
        ),
      ),
  );

const KEYWORDS = new Set(
  `case catch choice class controller data deriving do else ensure exception if implements import in
  instance interface let maintainer module newtype nonconsuming observer of postconsuming preconsuming
  qualified requires self signatory template then this try type viewtype where with`.split(/\s+/),
);

function typeOf({ kind, text }: Token): string | undefined {
  if (kind === 'text') return 'string';
  if (kind === 'number') return 'number';
  if (kind !== 'name') return undefined;
  return KEYWORDS.has(text) ? 'keyword' : /^\p{Lu}/u.test(text) ? 'type' : undefined;
}

export function coloursOf(
  document: vscode.TextDocument,
  legend: vscode.SemanticTokensLegend,
): vscode.SemanticTokens {
  const builder = new vscode.SemanticTokensBuilder(legend);
  const colour = (range: vscode.Range, type: string): void => {
    for (let line = range.start.line; line <= range.end.line; line++) {
      const part = document.lineAt(line).range.intersection(range);
      if (part && document.getText(part).trim()) builder.push(part, type);
    }
  };
  // Whatever lies between tokens is a comment.
  let end = new vscode.Position(0, 0);
  for (const token of tokenize(document.getText())) {
    const range = new vscode.Range(token.line, token.column, token.endLine, token.endColumn);
    const type = typeOf(token);
    colour(new vscode.Range(end, range.start), 'comment');
    if (type) colour(range, type);
    end = range.end;
  }
  colour(new vscode.Range(end, document.lineAt(document.lineCount - 1).range.end), 'comment');
  return builder.build();
}
