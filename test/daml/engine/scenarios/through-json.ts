// Where a scenario goes otherwise through the JSON API than its transcript, which is of gRPC.

/** The text before a step's refusal in the transcript, and its refusal in JSON. */
type Answer = [step: string, refusal: string];

interface Differences {
  answers?: Answer[];
  /** What JSON cannot express, and why. These steps go by gRPC. */
  leftToGrpc?: string[];
}

const INVALID = 'INVALID_ARGUMENT INVALID_ARGUMENT';
const notFound = (template: string) =>
  `NOT_FOUND TEMPLATES_OR_INTERFACES_NOT_FOUND\n    TEMPLATE_ID actions-1.0.0:${template}`;

export const THROUGH_JSON: Record<string, Differences> = {
  data: {
    answers: [
      ['ReadRecord {b: "text"}', INVALID],
      ['ReadRecord {b: 2, extra: Some(1)}', INVALID],
      ['ReadRecord {b: 2, extra: 1}', INVALID],
      ['ReadRecord {not a label: 1}', 'INVALID_ARGUMENT COMMAND_PREPROCESSING_FAILED'],
      ['ReadVariant Oval(())', INVALID],
      ['ReadVariant (())', INVALID],
      ['ReadVariant no name(())', INVALID],
      ['ReadVariant Circle', INVALID],
      ['ReadEnum Pink', 'INTERNAL'],
      ['ReadEnum ', 'INTERNAL'],
    ],
    leftToGrpc: [
      'ReadRecord {cases: [{nothing}]}: a value of no kind',
      'ReadRecord {cases: [{{b: nothing}}]}: a value of no kind',
      'ReadVariant {cases: [{Circle(nothing)}]}: a value of no kind',
      'ReadRecord {cases: [{{b: 1, 1}}]}: labels on only some fields',
      'ReadRecord {cases: [{{b: 1, b: 1}}]}: a name that comes twice',
      'TEXTMAP_SIZE {cases: [{TextMap["a" -> 1, "a" -> 2]}]}: a name that comes twice',
      // One names another type, and one has no package.
      'ReadRecord {cases: [{{b: 1}}]}: a faulty record id',
      'ReadRecord {cases: [{{b: 1}}]}: a faulty record id',
    ],
  },
  // These follow Canton's source; a running Canton has confirmed those of the other scenarios.
  actions: {
    answers: [
      ['No such choice', INVALID],
      ['No such template', notFound('Actions:Nope')],
      ['No such module', notFound('Nope:Note')],
      ['No key', notFound('Actions:Note')],
    ],
  },
  upgrades: { answers: [['which cannot take a new field', INVALID]] },
};

export function withAnswers(transcript: string, answers: Answer[]) {
  const escaped = (text: string) => text.replace(/\W/g, '\\$&');
  return answers.reduce((text, [step, refusal]) => {
    const pattern = new RegExp(`(?<=^${escaped(step)}(?: = |\\n  )refused ).*`, 'm');
    if (!pattern.test(text)) throw new Error(`The transcript has no refusal of ${step}.`);
    return text.replace(pattern, refusal);
  }, transcript);
}
