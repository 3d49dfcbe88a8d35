// Outcomes as lines of text, which are equal where two ledgers agree. The input is protobuf's JSON.
/* eslint-disable @typescript-eslint/no-explicit-any */
export type Json = any;

/** The form of the recorded outcomes: `@Alice` is a party, and `#7` the eighth contract. */
export type Outcome =
  | { events: Json[] }
  | {
      status: string;
      error?: string;
      errorId?: string;
      message: string;
      metadata?: Json;
      resources?: Json[];
    };

const listed = (items: Json[] = [], show = showValue) => items.map((item) => show(item)).join(', ');

const asciiOnly = (text: string) =>
  text.replace(/[^ -~]/gu, (character) => `\\u{${character.codePointAt(0)!.toString(16)}}`);

export function showValue(value: Json): string {
  const [[kind, body] = []] = Object.entries<Json>(value ?? {});
  switch (kind) {
    case undefined:
      return 'nothing';
    case 'unit':
      return '()';
    case 'text':
      return asciiOnly(JSON.stringify(body));
    case 'date':
    case 'timestamp':
      return `${kind}(${body})`;
    case 'optional':
      return body.value ? `Some(${showValue(body.value)})` : 'None';
    case 'list':
      return `[${listed(body.elements)}]`;
    case 'record':
      return `{${listed(body.fields, (field) => `${field.label ? `${field.label}: ` : ''}${showValue(field.value)}`)}}`;
    case 'variant':
      return `${body.constructor}(${showValue(body.value)})`;
    case 'enum':
      return body.constructor;
    case 'textMap':
      return `TextMap[${listed(body.entries, (e) => `${showValue({ text: e.key ?? '' })} -> ${showValue(e.value)}`)}]`;
    case 'genMap':
      return `Map[${listed(body.entries, (e) => `${showValue(e.key)} -> ${showValue(e.value)}`)}]`;
    default:
      return String(body);
  }
}

type PackageName = (packageId: string) => string;

const parties = (all: string[] = []) => all.toSorted().join(',') || 'nobody';

export const showId = (id: Json, nameOf: PackageName) =>
  `${nameOf(id.packageId)}:${id.moduleName}:${id.entityName}`;

function showEvent({ created, exercised }: Json, nameOf: PackageName): string {
  const event = created ?? exercised;
  const target = `${event.contractId} ${showId(event.templateId, nameOf)}`;
  if (created) {
    const key = event.contractKey ? ` key ${showValue(event.contractKey)}` : '';
    return (
      `${event.nodeId ?? 0} create ${target} ${showValue({ record: event.createArguments })}` +
      ` signed by ${parties(event.signatories)} seen by ${parties(event.observers)}${key}`
    );
  }
  const through = event.interfaceId ? ` as ${showId(event.interfaceId, nameOf)}` : '';
  return (
    `${event.nodeId ?? 0}-${event.lastDescendantNodeId ?? 0} ${event.consuming ? 'consume' : 'exercise'}` +
    ` ${target}${through} ${event.choice} ${showValue(event.choiceArgument)}` +
    ` by ${parties(event.actingParties)} = ${showValue(event.exerciseResult)}`
  );
}

/** Canton cuts long messages, also inside a party's id, so only their start can be compared. */
const COMPARED_LENGTH = 100;

/** The model's own words in a `DAML_FAILURE`, and whether the ledger cut them. */
export function failureText(message: string) {
  const text = /\(error category .*/s.exec(message)?.[0] ?? '';
  if (!text.endsWith('...')) return { text, cut: false };
  return { text: text.slice(0, -3).replace(/(?<=')[\w:-]*$|[\w-]+::?\w*$/, ''), cut: true };
}

export function showOutcome(outcome: Outcome, nameOf: PackageName): string[] {
  if ('events' in outcome) return outcome.events.map((event) => showEvent(event, nameOf));
  const { status, error, errorId, message } = outcome;
  const words = asciiOnly(failureText(message).text.slice(0, COMPARED_LENGTH));
  return [
    ['refused', status, error, errorId, error === 'DAML_FAILURE' && words]
      .filter(Boolean)
      .join(' '),
  ];
}

/** A refusal's resources, the trace of its choices, and the metadata that the model gave it. */
export function showDetails(outcome: Outcome, nameOf: PackageName): string[] {
  if ('events' in outcome) return [];
  const { resources = [], metadata } = outcome;
  const trace = outcome.error === 'DAML_FAILURE' ? metadata.exercise_trace.trim().split('\n') : [];
  const own = Object.entries(metadata).filter(([key]) => key.startsWith('model_'));
  return [
    ...resources.map(
      ({ type, name }) =>
        `${type} ${name.replace(/^[0-9a-f]{64}/, nameOf).replace(/-[0-9a-f]{8}$/, '')}`,
    ),
    ...trace.map((line: string) => line.replace(/\b[0-9a-f]{8}:| on contract \w{10}/g, '')),
    ...own.map(([key, value]) => `${key} = ${value}`),
  ].map((line) => `  ${line.trim()}`);
}

/** How `actual` differs from what Canton gave, if it does. */
export function difference(canton: Outcome, actual: Outcome): string | undefined {
  const lines = (outcome: Outcome, length?: number) => {
    if ('events' in outcome) return showOutcome(outcome, (id) => id.slice(0, 8)).join('\n');
    const { status, error, errorId, message } = outcome;
    const words = error === 'DAML_FAILURE' ? failureText(message).text.slice(0, length) : '';
    return `${status} ${error} ${errorId ?? ''} ${words}`;
  };
  const lengths = [canton, actual].map((outcome) => {
    const words = 'message' in outcome ? failureText(outcome.message) : undefined;
    return words?.cut ? words.text.length : Infinity;
  });
  const [expected, got] = [canton, actual].map((outcome) => lines(outcome, Math.min(...lengths)));
  if (expected === got) return undefined;
  const [said, heard] = [canton, actual].map((outcome) =>
    'message' in outcome ? `\n  ${outcome.message}` : '',
  );
  return `Canton: ${expected}${said}\nOurs: ${got}${heard}`;
}
