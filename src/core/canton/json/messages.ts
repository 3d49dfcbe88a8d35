// Derives a message's form from its descriptor and its shape.
import {
  create,
  fromBinary,
  type DescField,
  type DescMessage,
  type DescOneof,
} from '@bufbuild/protobuf';
import { scalarZeroValue } from '@bufbuild/protobuf/reflect';
import { AnySchema, EmptySchema, TimestampSchema, type Any } from '@bufbuild/protobuf/wkt';
import * as rpc from '#proto/rpc-status';
import { IdentifierSchema, RecordSchema } from '#proto/value';
import { listForm, mapForm, oneofForm, wrappedForm } from './collections';
import { inside, objectSchema, type Catalog, type Form, type JsonSchema } from './form';
import {
  plainMember,
  shownMember,
  valueMember,
  type Fields,
  type Member,
  type MemberRules,
} from './members';
import { hasMembers } from './parse';
import { enumForm, HEX, IDENTIFIER, packedForm, SCALAR_FORMS, TIMESTAMP } from './scalars';
import { SHAPES, type Shape } from './shapes';

const DETAILS = [
  rpc.ErrorInfoSchema,
  rpc.RequestInfoSchema,
  rpc.ResourceInfoSchema,
  rpc.RetryInfoSchema,
];

const UNKNOWN_FIELDS = shownMember('unknownFields', () => '{"fields":{}}');

const DECODED_DETAIL = shownMember('valueDecoded', (fields, values) => {
  const { typeUrl, value } = fields as Any;
  const schema = DETAILS.find(({ typeName }) => typeUrl.endsWith(`/${typeName}`));
  return schema ? formOf(schema).write(fromBinary(schema, value), values) : '"Unknown type"';
});

function itemForm(field: DescField, shape: Shape): Form {
  if (shape.hex?.includes(field.localName)) return HEX;
  if (field.enum) return enumForm(field.enum);
  if (!field.message) return SCALAR_FORMS[field.scalar!]!;
  return (shape.packed?.includes(field.localName) ? packedForm : formOf)(field.message);
}

function fieldForm(field: DescField, shape: Shape): Form {
  const item = itemForm(field, shape);
  if (field.fieldKind === 'list') return listForm(item);
  return field.fieldKind === 'map' ? mapForm(item) : item;
}

export const fieldSchema = (field: DescField, catalog: Catalog): JsonSchema =>
  fieldForm(field, {}).describe(catalog);

function casesForm({ fields }: DescOneof, shape: Shape): Form {
  const cases = fields.map((field) => {
    const { localName } = field;
    const item = itemForm(field, shape);
    const zero = field.scalar && scalarZeroValue(field.scalar, false);
    return {
      field: localName,
      tag: shape.tags?.[localName] ?? localName[0].toUpperCase() + localName.slice(1),
      content: shape.unwrapped?.includes(localName) ? item : wrappedForm(item, zero),
    };
  });
  const { emptyTag: tag = 'Empty' } = shape;
  return oneofForm(tag ? [...cases, { tag, content: formOf(EmptySchema) }] : cases);
}

function memberOf(part: DescField | DescOneof, shape: Shape): Member {
  const field = part.localName;
  const isOptional =
    part.kind === 'field' && (part.fieldKind === 'message' || part.proto.proto3Optional);
  // Canton has no zero for an enum.
  const isBareEnum = part.kind === 'field' && part.fieldKind === 'enum' && !isOptional;
  const required = shape.required?.includes(field) ?? isBareEnum;
  const nullWhenEmpty = shape.nullWhenEmpty?.includes(field);
  const rules: MemberRules = {
    name: shape.names?.[field] ?? field,
    field,
    required,
    fallback: shape.defaults?.[field],
    readsNull: !required && Boolean(isOptional || nullWhenEmpty || shape.required),
  };
  if (isOptional) rules.writesNull = (value) => value === undefined;
  if (nullWhenEmpty) rules.writesNull = (value) => !value;
  if (part.kind === 'oneof') return plainMember(rules, casesForm(part, shape));
  const slotOf = shape.values?.[field];
  if (slotOf) return valueMember(rules, slotOf, part.message === RecordSchema);
  return plainMember(rules, fieldForm(part, shape));
}

export function membersOf(schema: DescMessage): Member[] {
  const shape = SHAPES[schema.name] ?? {};
  const members = schema.members.map((part) => memberOf(part, shape));
  if (schema === AnySchema) return [...members, DECODED_DETAIL, UNKNOWN_FIELDS];
  return shape.showsUnknownFields ? [...members, UNKNOWN_FIELDS] : members;
}

/** The message is its one member, with no object around it. */
const bareForm = (schema: DescMessage, member: Member): Form<Fields> => ({
  read(json, path, reading) {
    const message: Fields = create(schema);
    member.readInto(message, json, path, reading);
    return message;
  },
  write: (message = {}, values) => member.write(message, values),
  describe: (catalog) => catalog.define(schema.name, () => member.describe(catalog)),
});

/** As in Canton, a member that is not known is ignored. */
function objectForm(schema: DescMessage, members: Member[]): Form<Fields> {
  const keys = members.map(({ name }, at) => `${at > 0 ? ',' : ''}"${name}":`);
  return {
    read(json, path, reading) {
      const message: Fields = create(schema);
      if (!hasMembers(json)) {
        return SHAPES[schema.name]?.emptyFrom?.(json)
          ? message
          : reading.fault(path, 'Expected an object');
      }
      for (const member of members) {
        const given = json[member.name] === undefined ? member.fallback : json[member.name];
        const at = inside(path, member.name);
        if (given !== undefined) member.readInto(message, given, at, reading);
        else if (member.required) reading.fault(at, 'Missing required field');
      }
      return message;
    },
    write(message = {}, values) {
      let text = '{';
      for (let at = 0; at < keys.length; at++)
        text += keys[at] + members[at].write(message, values);
      return `${text}}`;
    },
    describe: (catalog) =>
      catalog.define(schema.name, () =>
        objectSchema(
          Object.fromEntries(members.map((each) => [each.name, each.describe(catalog)])),
          members
            .filter(({ required }) => required || catalog.direction === 'response')
            .map(({ name }) => name),
        ),
      ),
  };
}

const forms = new Map<DescMessage, Form>([
  [TimestampSchema, TIMESTAMP],
  [IdentifierSchema, IDENTIFIER],
]);

export function formOf(schema: DescMessage): Form {
  let form = forms.get(schema);
  if (!form) {
    const members = membersOf(schema);
    form = SHAPES[schema.name]?.bare ? bareForm(schema, members[0]) : objectForm(schema, members);
    forms.set(schema, form);
  }
  return form;
}
