// A form for any Daml value, built from its type.
import { customElement, property } from 'lit/decorators.js';
import { blankJson } from '../../src/daml/values/blank';
import type {
  DataDescriptions,
  FieldDescription,
  TypeDescription,
} from '../../src/daml/values/description';
import { numeric, SCALARS, type Reading } from '../../src/daml/values/scalars';
import { itemsOfSet, setOfItems } from '../../src/daml/values/sets';
import type { Json } from '../../src/daml/values/untyped';
import {
  checkbox,
  fieldError,
  html,
  iconButton,
  LightElement,
  link,
  nothing,
  partyPicker,
  select,
  textField,
  type Content,
} from '../shared';
import { jsonForm } from './json-form';
import { unreadableIn } from './json-text';

export interface FormContext {
  data: DataDescriptions;
  participant: string;
  /** After an attempt to send, what was left blank is marked too. */
  strict: boolean;
  contractField(slot: Slot, target?: string): Content;
}

/** One place in the value. `path` names it for screen readers, such as `transfer.inputs[0]`. */
export interface Slot {
  path: string;
  value: Json;
  change(value: Json): unknown;
}

type Fields = { [name: string]: Json };

const bare = true;
const textOf = (value: Json): string => (typeof value === 'object' ? '' : String(value));
const listOf = (value: Json): Json[] => (Array.isArray(value) ? value : []);
const fieldsOf = (value: Json): Fields =>
  value !== null && typeof value === 'object' && !Array.isArray(value) ? value : {};

const PLACEHOLDERS = {
  int64: '0',
  numeric: '0.0',
  text: '',
  date: 'YYYY-MM-DD',
  timestamp: 'YYYY-MM-DDThh:mm:ssZ',
};

type Scalar = TypeDescription & { kind: keyof typeof PLACEHOLDERS };

function read(type: Scalar, text: string): Reading | undefined {
  if (type.kind === 'numeric') return numeric(text, type.scale);
  return SCALARS[type.kind.toUpperCase() as Uppercase<typeof type.kind>]?.(text);
}

function scalarForm(type: Scalar, { path, value, change }: Slot, { strict }: FormContext): Content {
  const text = textOf(value);
  const reading = text || strict ? read(type, text) : undefined;
  const error = reading && 'expected' in reading ? `Write ${reading.expected}.` : undefined;
  const input = textField(path, text, change, {
    placeholder: PLACEHOLDERS[type.kind],
    error,
    bare,
  });
  if (type.kind !== 'date' && type.kind !== 'timestamp') return input;
  const now = (): string => new Date().toISOString().replace(/\.\d+/, '');
  const shortcut =
    type.kind === 'date'
      ? link('Today', () => change(now().slice(0, 10)))
      : link('Now', () => change(now()));
  return html`<div class="form-line">${input}${shortcut}</div>`;
}

function optionalForm(
  item: TypeDescription,
  slot: Slot,
  context: FormContext,
  nested: boolean,
): Content {
  const { path, value, change } = slot;
  // Daml JSON writes an optional inside an optional as a list of at most one.
  const wrap = (inner: Json): Json => (nested ? [inner] : inner);
  const blank = item.kind === 'optional' ? [] : (blankJson(item, context.data) ?? {});
  if (nested ? listOf(value).length === 0 : value === null) {
    return html`<div class="form-line">
      <span class="muted mono">${nested ? 'Some None' : 'None'}</span
      >${iconButton('add', `Set ${path}`, () => change(wrap(blank)))}
    </div>`;
  }
  const inner = {
    path,
    value: nested ? listOf(value)[0] : value,
    change: (v: Json) => change(wrap(v)),
  };
  return html`<div class="form-line">
    ${
      item.kind === 'optional'
        ? optionalForm(item.item, { ...inner, path: `${path} (inner)` }, context, true)
        : valueForm(item, inner, context)
    }
    ${iconButton('close', `Clear ${path}`, () => change(nested ? [] : null))}
  </div>`;
}

function listForm(
  { path, value, change }: Slot,
  blank: Json,
  itemForm: (slot: Slot) => Content,
): Content {
  const items = listOf(value);
  const line = (item: Json, index: number): Content => {
    const at = `${path}[${index}]`;
    return html`<div class="form-line">
      ${itemForm({ path: at, value: item, change: (v) => change(items.with(index, v)) })}
      ${iconButton('close', `Remove ${at}`, () => change(items.toSpliced(index, 1)))}
    </div>`;
  };
  return html`<div class="stack tight">
    ${items.map(line)}
    <div class="form-line">
      ${items.length === 0 ? html`<span class="muted mono">Empty</span>` : nothing}
      ${iconButton('add', `Add to ${path}`, () => change([...items, blank]))}
    </div>
  </div>`;
}

function entriesForm(
  keyType: TypeDescription,
  valueType: TypeDescription,
  slot: Slot,
  context: FormContext,
): Content {
  const blank = [blankJson(keyType, context.data), blankJson(valueType, context.data)];
  return listForm(slot, blank, ({ path, value, change }) => {
    const [key = null, item = null] = listOf(value);
    const keySlot = { path: `${path} key`, value: key, change: (v: Json) => change([v, item]) };
    const itemSlot = { path: `${path} value`, value: item, change: (v: Json) => change([key, v]) };
    return html`<div class="form-record">
      ${formRow('key', '', valueForm(keyType, keySlot, context))}
      ${formRow('value', '', valueForm(valueType, itemSlot, context))}
    </div>`;
  });
}

const formRow = (name: string, typeName: string, control: Content): Content =>
  html`<div class="form-row">
    <div class="form-name">
      <span class="strong">${name}</span> <span class="muted mono">${typeName}</span>
    </div>
    <div class="form-value">${control}</div>
  </div>`;

function itemTypeOfSet([{ name, type }, ...others]: FieldDescription[]):
  TypeDescription | undefined {
  const isSet = name === 'map' && others.length === 0;
  return isSet && type.kind === 'genMap' && type.value.kind === 'unit' ? type.key : undefined;
}

function dataForm(id: string, { path, value, change }: Slot, context: FormContext): Content {
  const { data } = context;
  const shape = data[id];
  if (shape.kind === 'enum')
    return select(path, textOf(value), shape.constructors, change, { bare });
  if (value === null) {
    // A type that holds itself unfolds one level at a time.
    return link(`Fill in ${shape.name}`, () => change(blankJson({ kind: 'data', id }, data)));
  }
  const fields = fieldsOf(value);
  if (shape.kind === 'record') {
    if (shape.fields.length === 0) return html`<span class="muted">No fields</span>`;
    const item = itemTypeOfSet(shape.fields);
    if (item && path) {
      const setItems = (items: Json): unknown => change(setOfItems(listOf(items)));
      return valueForm(
        { kind: 'list', item },
        { path, value: itemsOfSet(value) ?? [], change: setItems },
        context,
      );
    }
    return html`<div class="form-record">
      ${shape.fields.map(({ name, type, typeName }) => {
        const slot = {
          path: path ? `${path}.${name}` : name,
          value: Object.hasOwn(fields, name) ? fields[name] : blankJson(type, data, [id]),
          change: (v: Json) => change({ ...fields, [name]: v }),
        };
        return formRow(name, typeName, valueForm(type, slot, context));
      })}
    </div>`;
  }
  const constructorOf = (tag: Json): TypeDescription | undefined =>
    shape.constructors.find(({ name }) => name === tag)?.type;
  const { tag = '', value: held = null } = fields;
  const type = constructorOf(tag);
  const pick = (name: string): unknown =>
    change({ tag: name, value: blankJson(constructorOf(name) ?? { kind: 'unit' }, data) });
  const inner = {
    path: `${path}.${textOf(tag)}`,
    value: held,
    change: (v: Json) => change({ tag, value: v }),
  };
  const names = shape.constructors.map(({ name }) => name);
  return html`<div class="stack tight">
    ${select(path, textOf(tag), names, pick, { bare })}
    ${type && type.kind !== 'unit' ? valueForm(type, inner, context) : nothing}
  </div>`;
}

export function valueForm(type: TypeDescription, slot: Slot, context: FormContext): Content {
  const { path, value, change } = slot;
  if (unreadableIn(value)) return jsonForm(slot);
  switch (type.kind) {
    case 'unit':
      return html`<span class="muted mono">()</span>`;
    case 'bool':
      return checkbox(path, value === true, change);
    case 'party': {
      const error = context.strict && !value ? 'Choose a party.' : undefined;
      return partyPicker(path, textOf(value), change, {
        participant: context.participant,
        error,
        bare,
      });
    }
    case 'contractId':
      return context.contractField(slot, type.target);
    case 'optional':
      return optionalForm(type.item, slot, context, false);
    case 'list':
      return listForm(slot, blankJson(type.item, context.data), (item) =>
        valueForm(type.item, item, context),
      );
    case 'genMap':
      return entriesForm(type.key, type.value, slot, context);
    case 'textMap':
      return html`<text-map-form
        .slotOf=${slot}
        .valueType=${type.value}
        .context=${context}
      ></text-map-form>`;
    case 'data':
      return dataForm(type.id, slot, context);
    case 'opaque':
      return jsonForm(slot);
    default:
      return scalarForm(type, slot, context);
  }
}

/** Holds its entries as a list, because an object would merge or reorder keys as they are typed. */
@customElement('text-map-form')
export class TextMapForm extends LightElement {
  @property({ attribute: false }) slotOf!: Slot;
  @property({ attribute: false }) valueType!: TypeDescription;
  @property({ attribute: false }) context!: FormContext;
  private entries: [string, Json][] = [];
  private written?: Json;

  protected override render(): Content {
    const { path, value } = this.slotOf;
    if (value !== this.written) this.entries = Object.entries(fieldsOf(value));
    const change = (entries: Json): void => {
      this.entries = entries as [string, Json][];
      this.slotOf.change((this.written = Object.fromEntries(this.entries)));
    };
    const doubled = Object.keys(fieldsOf(value)).length < this.entries.length;
    return html`${entriesForm({ kind: 'text' }, this.valueType, { path, value: this.entries, change }, this.context)}
    ${doubled ? fieldError('A key is there twice; only its last value is sent.') : nothing}`;
  }
}
