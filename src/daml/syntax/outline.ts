// The declarations of a Daml file that hold code.
import { is, isGroup, layOut, spanOf, type Group, type Term } from './layout';
import { bindingsOf, type Clause } from './statements';
import { tokenize, type Span } from './tokens';

export interface Declaration {
  kind: 'function' | 'choice' | 'controllers' | 'clause' | 'method' | 'instance';
  /** Of the function, choice or method; for a template's clause, its keyword. */
  name: string;
  /** The template or interface that holds it. */
  owner?: string;
  /** For a method: the interface. */
  implemented?: string;
  span: Span;
  clauses: Clause[];
}

export interface Entity {
  kind: 'template' | 'interface';
  name: string;
  line: number;
  choices: { name: string; line: number }[];
}

export interface Outline {
  moduleName?: string;
  entities: Entity[];
  declarations: Declaration[];
}

const TEMPLATE_CLAUSES = ['signatory', 'observer', 'ensure', 'key', 'maintainer'];
const WITHOUT_CODE = ['import', 'data', 'newtype', 'type', 'deriving', 'exception'];

const nameOf = (term: Term | undefined): string => (term?.kind === 'name' ? term.text : '');

const bodyOf = (item: Term[]): Term[][] =>
  item.findLast((term) => isGroup(term, 'where'))?.items ?? [];

const plain = (body: Term[]): Clause[] => (body.length > 0 ? [{ pattern: [], body }] : []);

const functionsOf = (items: Term[][]): Declaration[] =>
  bindingsOf(items).map(({ name = '', span, clauses }) => ({
    kind: 'function',
    name,
    span,
    clauses,
  }));

function choiceOf(item: Term[], name: string, owner: string): Declaration[] {
  // The controllers may stand in a `where` block of their own.
  const terms = item.flatMap((term) => (isGroup(term, 'where') ? term.items.flat() : [term]));
  const body = terms.findLast((term): term is Group => isGroup(term, 'do'));
  if (!body) return [];
  const choice: Declaration = {
    kind: 'choice',
    name,
    owner,
    span: spanOf(item),
    clauses: plain(terms.slice(terms.indexOf(body))),
  };
  const start = terms.findIndex((term) => is(term, 'controller'));
  const clause = start < 0 ? [] : terms.slice(start, terms.indexOf(body));
  if (clause.length === 0) return [choice];
  return [
    { kind: 'controllers', name, owner, span: spanOf(clause), clauses: plain(clause) },
    choice,
  ];
}

function readEntity(item: Term[], outline: Outline): void {
  const kind = is(item[0], 'template') ? 'template' : 'interface';
  const entity: Entity = { kind, name: nameOf(item[1]), line: item[0].line, choices: [] };
  const owner = entity.name;
  if (!owner) return;
  outline.entities.push(entity);
  for (const part of bodyOf(item)) {
    const keyword = part.slice(0, 2).findIndex((term) => is(term, 'choice'));
    const first = nameOf(part[0]);
    if (keyword >= 0) {
      const name = nameOf(part[keyword + 1]);
      entity.choices.push({ name, line: part[0].line });
      outline.declarations.push(...choiceOf(part, name, owner));
    } else if (first === 'interface') {
      const implemented = nameOf(part[2]);
      for (const method of functionsOf(bodyOf(part))) {
        outline.declarations.push({ ...method, kind: 'method', owner, implemented });
      }
    } else if (TEMPLATE_CLAUSES.includes(first)) {
      const span = spanOf(part);
      outline.declarations.push({ kind: 'clause', name: first, owner, span, clauses: plain(part) });
    }
  }
}

/** Accepts any text, also a file that is half typed. */
export function outlineOf(source: string): Outline {
  const [header = []] = layOut(tokenize(source));
  const outline: Outline = { entities: [], declarations: [] };
  const name = header[header.findIndex((term) => is(term, 'module')) + 1];
  if (name?.kind !== 'name') return outline;
  outline.moduleName = name.qualifier ? `${name.qualifier}.${name.text}` : name.text;

  const functions: Term[][] = [];
  for (const item of bodyOf(header)) {
    const keyword = nameOf(item[0]);
    if (keyword === 'template' || keyword === 'interface') readEntity(item, outline);
    else if (keyword === 'instance' || keyword === 'class') {
      for (const method of functionsOf(bodyOf(item)))
        outline.declarations.push({ ...method, kind: 'instance' });
    } else if (!WITHOUT_CODE.includes(keyword)) functions.push(item);
  }
  outline.declarations.push(...functionsOf(functions));
  return outline;
}
