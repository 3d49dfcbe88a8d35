// A small stand-in for daml-script, so that the sample's tests need no SDK. Its types have the shapes
// that a runner reads. It can allocate parties and submit one command, and no more.
import { e, PackageBuilder, t, type Term } from '.';
import type { Dar } from '../dar/read-dar';
import type { Type } from '../lf/ast';
import { SCRIPT_MODULE } from '../lf/lookup';
import type { ModuleBuilder } from './module-builder';
import { BIND, PURE, ScriptTerms } from './script-terms';

type Fields = Record<string, Type>;

const [a, b] = ['a', 'b'].map(t.variable);
const ANY_ID = t.contractId(t.unit);

class Declarations {
  private readonly modules = new Map<string, ModuleBuilder>();
  private readonly types = new Map<string, t.DataTypeHandle>();
  private readonly values = new Map<string, Term>();

  constructor(private readonly pkg: PackageBuilder) {}

  readonly type = (name: string): t.DataTypeHandle => this.types.get(name)!;
  readonly value = (name: string): Term => this.values.get(name)!;

  private module(given: string): ModuleBuilder {
    const name = /^Da(ml)?\./i.test(given) ? given : `Daml.Script.Internal.Questions.${given}`;
    if (!this.modules.has(name)) this.modules.set(name, this.pkg.module(name));
    return this.modules.get(name)!;
  }

  /** `name` is `Module:Type`. */
  data(
    kind: 'record' | 'variant',
    name: string,
    members: Fields | (() => Fields),
    params?: string[],
  ): t.DataTypeHandle {
    const [module, own] = name.split(':');
    this.types.set(own, this.module(module)[kind](own, members, params));
    return this.type(own);
  }

  enum(module: string, name: string, constructors: string[]): t.DataTypeHandle {
    return this.module(module).enum(name, constructors);
  }

  define(module: string, name: string, params: string[], body: Term): void {
    const whole = params.length > 0 ? e.typeLambda(t.typeVars(params), body) : body;
    this.values.set(
      name,
      this.module(module).value(name, whole.type, () => whole),
    );
  }
}

const impossible = (type: Type): Term =>
  e.apply(e.builtin('ERROR', type), e.text('This script needs the runner of Canton Workbench.'));

/** The runner asks each question as it is reached, so a script only ever gives `Pure`. */
function declareScript(library: Declarations): void {
  const low = (name: string): string => `${SCRIPT_MODULE}:${name}`;
  const pair = library.data('record', 'DA.Types:Tuple2', { _1: a, _2: b }, ['a', 'b']);
  library.data('variant', 'DA.Types:Either', { Left: a, Right: b }, ['a', 'b']);
  const anything = library.data('record', low('LedgerValue'), {});
  const about = {
    commandName: t.text,
    commandVersion: t.int64,
    payload: anything,
    locations: t.list(t.unit),
  };
  const question = library.data(
    'record',
    low('Question'),
    { ...about, continue: t.fn(anything, a) },
    ['a'],
  );
  const step = library.data('record', low('ScriptF'), { unpack: t.apply(question, a) }, ['a']);
  const free = (result: Type): Type => t.apply(library.type('Free'), result);
  library.data(
    'variant',
    'Daml.Script.Internal.Free:Free',
    () => ({ Pure: a, Free: t.apply(step, free(a)) }),
    ['a'],
  );
  const ended = (result: Type): Type => t.apply(pair, result, t.unit);
  const script = library.data(
    'record',
    low('Script'),
    { runScript: t.fn(t.unit, free(ended(a))), dummy: t.unit },
    ['a'],
  );

  const scriptOf = (result: Type, run: () => Term): Term =>
    e.record(t.apply(script, result), {
      runScript: e.lambda({ state: t.unit }, run),
      dummy: e.unit,
    });
  const run = (action: Term): Term => e.apply(e.get(action, 'runScript'), e.unit);
  const define = library.define.bind(library, SCRIPT_MODULE);
  define('dangerousCast', ['a', 'b'], impossible(t.fn(a, b)));
  define('liftScript', ['a'], impossible(t.fn(free(a), t.apply(script, a))));
  define(
    PURE,
    ['a'],
    e.lambda({ value: a }, (value) =>
      scriptOf(a, () =>
        e.variant(free(ended(a)), 'Pure', e.record(ended(a), { _1: value, _2: e.unit })),
      ),
    ),
  );
  define(
    BIND,
    ['a', 'b'],
    e.lambda({ first: t.apply(script, a), rest: t.fn(a, t.apply(script, b)) }, (first, rest) =>
      scriptOf(b, () =>
        e.match(run(first), {
          Pure: (result) => run(e.apply(rest, e.get(result, '_1'))),
          _: () => impossible(free(ended(b))),
        }),
      ),
    ),
  );
}

function declareQuestions(library: Declarations): void {
  const record = library.data.bind(library, 'record');
  const variant = library.data.bind(library, 'variant');
  const rep = record('DA.Internal.Any:TemplateTypeRep', { getTemplateTypeRep: t.typeRep });
  const argC = record('DA.Internal.Any:AnyTemplate', { getAnyTemplate: t.any });
  const argE = record('DA.Internal.Any:AnyChoice', {
    getAnyChoice: t.any,
    getAnyChoiceTemplateTypeRep: rep,
  });
  const command = variant('Commands:Command', {
    Create: record('Commands:Command.Create', { argC }),
    Exercise: record('Commands:Command.Exercise', { tplId: rep, cId: ANY_ID, argE }),
  });
  variant('Commands:CommandResult', {
    CreateResult: ANY_ID,
    ExerciseResult: library.type('LedgerValue'),
  });
  record('TransactionTree:TransactionTree', {});
  variant('Submit.Error:SubmitError', {
    UnknownError: record('Submit.Error:SubmitError.UnknownError', { unknownErrorMessage: t.text }),
  });
  const submission = record('Submit:Submission', {
    sActAs: record('Submit:Actors', { hd: t.party, tl: t.list(t.party) }),
    sReadAs: t.list(t.party),
    sDisclosures: t.list(t.unit),
    sErrorBehaviour: library.enum('Submit', 'ErrorBehaviour', ['MustSucceed', 'MustFail']),
    sCommands: t.list(record('Commands:CommandWithMeta', { command, explicitPackageId: t.bool })),
  });
  record('Submit:Submit', { submissions: t.list(submission) });
  record('PartyManagement:AllocateParty', {
    requestedName: t.text,
    idHint: t.text,
    participants: t.list(t.text),
  });
}

function declareFunctions(library: Declarations, terms: ScriptTerms): void {
  const define = library.define.bind(library, 'Daml.Script');
  const submitting = (sErrorBehaviour: string, makeResult: (verdicts: Term) => Term): Term =>
    e.lambda({ party: t.party, command: library.type('Command') }, (hd, command) => {
      const sCommands = [{ command, explicitPackageId: e.bool(false) }];
      const sent = terms.submit({ sActAs: { hd }, sErrorBehaviour, sCommands });
      return terms.bind('verdicts', sent, (verdicts) => terms.pure(makeResult(verdicts)));
    });
  const only = (value: Term, constructor: string, use: (content: Term) => Term): Term =>
    e.match(value, { [constructor]: use, _: () => impossible(a) });
  const content = (value: Term): Term => terms.cast(value, a);
  const resultIn = (committed: Term): Term =>
    only(e.get(committed, '_1'), 'Cons', (result) =>
      e.match(result, { CreateResult: content, ExerciseResult: content }),
    );

  define('allocateParty', [], e.lambda({ name: t.text }, (requestedName) =>
    terms.ask('AllocateParty', { requestedName, idHint: '' }, t.party, 2),
  ));
  define('submit', ['a'], submitting('MustSucceed', (verdicts) =>
    only(verdicts, 'Cons', (verdict) => only(verdict, 'Right', resultIn)),
  ));
  define('submitMustFail', [], submitting('MustFail', () => e.unit));
}

/** `terms.library` also has `allocateParty`, `submit` and `submitMustFail`. */
export function assembleScriptLibrary(): { dar: Dar; terms: ScriptTerms } {
  const pkg = new PackageBuilder({ name: 'daml-script-assembled' });
  const library = new Declarations(pkg);
  const terms = new ScriptTerms(library);
  declareScript(library);
  declareQuestions(library);
  declareFunctions(library, terms);
  return { dar: pkg.build(), terms };
}
