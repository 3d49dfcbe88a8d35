/** Lines and columns count from 0, as in Daml-LF. The end is exclusive. */
export interface Span {
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
}

export interface Token extends Span {
  kind: 'name' | 'text' | 'number' | 'symbol';
  /** For a text literal, its content; for a qualified name, its last part. */
  text: string;
  /** The column by the layout rule, for which a tab reaches the next multiple of 8. */
  indent: number;
  startsLine: boolean;
  qualifier?: string;
}

/** Its groups: a gap, the start of a block comment or of a text, a qualifier, a name, a number. */
const LEXEME =
  /(\s+|--+(?![!#$%&*+./<=>?@\\^|~:])[^\n]*)|(\{-)|(")|((?:\p{Lu}[\p{L}\p{N}_']*\.(?=[\p{L}_]))*)([\p{L}_][\p{L}\p{N}_']*)|(0[xX][\da-fA-F]+|\d[\d_]*(?:\.\d[\d_]*)?(?:[eE][+-]?\d+)?)|[!#$%&*+./<=>?@\\^|~:-]+|[^]/uy;

const ESCAPES: Record<string, string> = { n: '\n', t: '\t', r: '\r', '&': '' };

function endOfComment(source: string, start: number): number {
  const bracket = /\{-|-\}/g;
  bracket.lastIndex = start;
  let depth = 0;
  for (let match = bracket.exec(source); match; match = bracket.exec(source)) {
    depth += match[0] === '{-' ? 1 : -1;
    if (depth === 0) return bracket.lastIndex;
  }
  return source.length;
}

function readText(source: string, start: number): { text: string; end: number } {
  let text = '';
  let at = start + 1;
  while (at < source.length && source[at] !== '"' && source[at] !== '\n') {
    const character = source[at++];
    if (character !== '\\') text += character;
    else if (/\s/.test(source[at] ?? '')) {
      // A gap: white space between two backslashes stands for nothing.
      while (/\s/.test(source[at] ?? '')) at++;
      at++;
    } else text += ESCAPES[source[at++]] ?? source[at - 1] ?? '';
  }
  return { text, end: Math.min(source.length, source[at] === '"' ? at + 1 : at) };
}

/** Splits Daml source into tokens, without comments. It accepts any text. */
export function tokenize(source: string): Token[] {
  const tokens: Token[] = [];
  let line = 0;
  let column = 0;
  let indent = 0;
  let at = 0;
  const advanceTo = (end: number): void => {
    for (; at < end; at++) {
      if (source[at] === '\n') {
        line++;
        column = indent = 0;
      } else {
        column++;
        indent = source[at] === '\t' ? (indent | 7) + 1 : indent + 1;
      }
    }
  };
  while (at < source.length) {
    if (source[at] === ' ') {
      at++;
      column++;
      indent++;
      continue;
    }
    LEXEME.lastIndex = at;
    const match = LEXEME.exec(source)!;
    // By index: this runs cold, where named groups are slow.
    const { 1: gap, 2: open, 3: quote, 4: qualifier, 5: name, 6: number } = match;
    if (gap || open) {
      advanceTo(open ? endOfComment(source, at) : at + match[0].length);
      continue;
    }
    const literal = quote ? readText(source, at) : undefined;
    const token: Token = {
      kind: literal ? 'text' : name ? 'name' : number ? 'number' : 'symbol',
      text: literal?.text ?? name ?? match[0],
      qualifier: qualifier ? qualifier.slice(0, -1) : undefined,
      startsLine: tokens.at(-1)?.endLine !== line,
      indent,
      line,
      column,
      endLine: line,
      endColumn: column,
    };
    advanceTo(literal?.end ?? at + match[0].length);
    token.endLine = line;
    token.endColumn = column;
    tokens.push(token);
  }
  return tokens;
}
