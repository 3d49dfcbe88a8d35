// Lets the builder use a compiled daml-script package, and show any of its values as text.
import { e, t } from '../../../src/daml/builder';
import { members } from '../../../src/daml/builder/typing';
import { definitionsOf, lookup, SCRIPT_MODULE } from '../../../src/daml/lf/lookup';
import { formatType } from '../../../src/daml/lf/types';

export function libraryIn(dar) {
  const all = [...dar.packages.values()];
  const own = all.find(({ name }) => name === 'daml-script');
  const stable = all.filter(({ name }) =>
    /-DA-(Types|Internal-Any|Internal-Fail-Types)$/.test(name),
  );
  const field = ({ name, type }) => ({ name, type: linked(type) });
  function dataOf(ref) {
    const data = lookup(dar.packages, 'dataTypes', ref);
    const { shape } = data;
    if (shape.kind === 'record')
      return { ...data, shape: { ...shape, fields: shape.fields.map(field) } };
    if (shape.kind !== 'variant') return data;
    return { ...data, shape: { ...shape, constructors: shape.constructors.map(field) } };
  }
  function linked(type) {
    if (type.kind === 'forall') {
      const body = linked(type.body);
      return body.kind === 'forall'
        ? t.forall([...type.vars, ...body.vars], body.body)
        : { ...type, body };
    }
    const ref = type.ref && { ref: { ...type.ref, data: () => dataOf(type.ref) } };
    return { ...type, ...ref, args: type.args?.map(linked) };
  }
  const types = [own, ...stable].flatMap((pkg) => definitionsOf(pkg, 'dataTypes'));
  const needed = new Set([own.id]);
  for (const id of needed) for (const other of dar.packages.get(id).dependencies) needed.add(other);
  return {
    archives: [...needed].map((id) => dar.archives.get(id)),
    type: (name) =>
      linked({ kind: 'con', ref: types.find(({ ref }) => ref.entityName === name)!.ref, args: [] }),
    value(entityName) {
      const ref = { packageId: own.id, moduleName: SCRIPT_MODULE, entityName };
      return {
        expr: { kind: 'value' as const, ref },
        type: linked(lookup(dar.packages, 'values', ref).type),
      };
    },
  };
}

export const join = (...parts) =>
  e.call(
    'IMPLODE_TEXT',
    e.list(...parts.map((part) => (typeof part === 'string' ? e.text(part) : part))),
  );

/** Each runner has its own words for these. */
const WORDED = /Message$|Msg$|^blob$/;

/** Like a derived `Show`. `known` names the types that an `Any` or a `TypeRep` may hold. */
export function shower(module, known, exception) {
  const functions = new Map();
  const firstOf = (attempt) =>
    Object.entries(known).reduce(
      (otherwise, [name, type]) => attempt(name, type, otherwise),
      e.text('?'),
    );

  function showBuiltin(value) {
    const [item] = value.type.args;
    switch (value.type.name) {
      case 'TEXT':
        return value;
      case 'INT64':
      case 'PARTY':
      case 'TIMESTAMP':
        return e.call(`${value.type.name}_TO_TEXT`, value);
      case 'FAILURE_CATEGORY':
        return e.ifElse(
          e.call('EQUAL', value, e.failureCategory('INVALID_INDEPENDENT_OF_SYSTEM_STATE')),
          e.text('8'),
          e.text('9'),
        );
      case 'BOOL':
        return e.ifElse(value, e.text('True'), e.text('False'));
      case 'OPTIONAL':
        return e.match(value, {
          None: () => e.text('None'),
          Some: (some) => join('Some ', show(some)),
        });
      case 'TEXTMAP':
        return show(e.call('TEXTMAP_TO_LIST', value));
      case 'LIST': {
        const add = e.lambda({ text: t.text, item }, (text, each) => join(text, show(each), ';'));
        return join(e.call('FOLDL', add, e.text('['), value), ']');
      }
      case 'TYPE_REP':
        return firstOf((name, type, otherwise) =>
          e.ifElse(e.call('EQUAL', value, e.typeRep(type)), e.text(name), otherwise),
        );
      case 'ANY':
        return firstOf((name, type, otherwise) =>
          type.ref.data().shape.kind === 'interface'
            ? otherwise
            : e.match(e.fromAny(type, value), {
                Some: (some) => join(name, show(some)),
                None: () => otherwise,
              }),
        );
      case 'ANY_EXCEPTION':
        return e.match(e.fromAnyException(exception, value), {
          Some: show,
          None: () => e.text('another exception'),
        });
      default:
        return e.text(value.type.name === 'UNIT' ? '()' : 'id');
    }
  }

  function showData(value) {
    const { type } = value;
    const shape = type.ref?.data().shape ?? { kind: 'record' };
    if (type.ref?.entityName === 'LedgerValue') return e.text('value');
    if (shape.kind === 'enum')
      return e.match(
        value,
        Object.fromEntries(shape.constructors.map((name) => [name, () => e.text(name)])),
      );
    const names = members(type).map(({ name }) => name);
    if (shape.kind === 'variant') {
      return e.match(
        value,
        Object.fromEntries(
          names.map((name) => [name, (content) => join(`${name} `, show(content))]),
        ),
      );
    }
    const fields = names
      .filter((name) => !WORDED.test(name))
      .map((name) => show(e.get(value, name)));
    return join('{', ...fields.flatMap((each, at) => (at > 0 ? [', ', each] : [each])), '}');
  }

  function show(value) {
    const { type } = value;
    const key = formatType(type, (ref) => `${ref.packageId}:${ref.moduleName}:${ref.entityName}`);
    if (!functions.has(key)) {
      functions.set(
        key,
        module.value(`show${functions.size}`, t.fn(type, t.text), () => body),
      );
      const body = e.lambda({ shown: type }, type.kind === 'builtin' ? showBuiltin : showData);
    }
    return e.apply(functions.get(key), value);
  }
  return show;
}
