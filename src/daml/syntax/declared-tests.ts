// The tests that a source declares, as far as they can be told without compiling it.
import { tokenize, type Token } from './tokens';

export interface DeclaredTest {
  readonly name: string;
  /** Of its definition, from 0. */
  readonly line: number;
}

function topLevelDeclarations(source: string): Token[][] {
  const declarations: Token[][] = [];
  for (const token of tokenize(source)) {
    if (token.column === 0) declarations.push([]);
    declarations.at(-1)?.push(token);
  }
  return declarations;
}

/** `Script a`, and not a function that takes one. */
function isScriptType(type: readonly Token[]): boolean {
  let depth = 0;
  for (const { text } of type) {
    if (text === '(' || text === '[') depth++;
    else if (text === ')' || text === ']') depth--;
    else if (text === '->' && depth === 0) return false;
  }
  return type[0]?.text === 'Script';
}

/** Those of the type `Script a`, and those with no signature that begin with `script`. */
export function declaredTests(source: string): DeclaredTest[] {
  const declarations = topLevelDeclarations(source);
  const types = new Map<string, Token[]>();
  for (const tokens of declarations) {
    const colon = tokens.findIndex(({ text }, at) => at % 2 === 1 && text !== ',');
    if (tokens[colon]?.text !== ':') continue;
    for (const { text } of tokens.slice(0, colon)) types.set(text, tokens.slice(colon + 1));
  }
  return declarations
    .filter(([name, sign, first]) => {
      const type = types.get(name.text);
      return sign?.text === '=' && (type ? isScriptType(type) : first?.text === 'script');
    })
    .map(([{ text, line }]) => ({ name: text, line }));
}
