// Finds the code of definitions. Compiled code is shared between runs
// for as long as its package object lives; only an observed run has code of its own.
import type { Choice, Expr, PackageResolver, Ref, Template } from '../../lf/ast';
import { formatRef, isStandardLibrary, sameRef } from '../../lf/lookup';
import { typeOfRef } from '../../lf/types';
import { Closure, type Global } from '../runtime/code';
import { routineAt } from './emitter';
import { compileHere } from './expressions';
import { packageOf, requireDefinition, unknown } from '../runtime/definitions';
import type { Observer, Owner } from '../runtime/observer';
import { plainRef } from '../runtime/types';
import type { DamlRecord } from '../runtime/values';
import type { Program, ChoiceCode, InstanceCode, TemplateCode } from '../runtime/program';

/** `read` is not called until the code runs, since a package decodes its expressions on demand. */
function rootOf(owner: Owner, params: readonly string[], read: () => Expr): Closure {
  const site = {
    owner,
    get expr() {
      return read();
    },
    get location() {
      const expr = read();
      return expr.kind === 'located' ? expr.location : undefined;
    },
  };
  const routine = routineAt({ level: 0, site }, params, (at) => {
    at.out.announce(at);
    return compileHere({ ...at, run: owner.part === 'choice' });
  });
  return new Closure(routine, undefined);
}

function templateCode(ref: Ref, packageName: string, definition: Template): TemplateCode {
  const params = [definition.param];
  const { key } = definition;
  const instances = definition.implements.map((instance): InstanceCode => {
    const owner = { ref, interface: instance.interface };
    const methods = [...instance.methods].map(
      ([name, expr]) =>
        [name, rootOf({ ...owner, part: 'method', name }, params, () => expr)] as const,
    );
    const view = rootOf({ ...owner, part: 'view' }, params, () => instance.view);
    return { interfaceId: instance.interface, view, methods: new Map(methods) };
  });
  return {
    ref,
    type: typeOfRef(ref),
    packageName,
    definition,
    ensure: rootOf({ ref, part: 'ensure' }, params, () => definition.precondition),
    signatories: rootOf({ ref, part: 'signatories' }, params, () => definition.signatories),
    observers: rootOf({ ref, part: 'observers' }, params, () => definition.observers),
    key: key && {
      type: key.type,
      value: rootOf({ ref, part: 'key' }, params, () => key.expr),
      maintainers: rootOf({ ref, part: 'maintainers' }, [], () => key.maintainers),
    },
    instance: (wanted) => instances.find(({ interfaceId }) => sameRef(interfaceId, wanted)),
  };
}

function choiceCode(ref: Ref, param: string, definition: Choice): ChoiceCode {
  const { name, observers } = definition;
  const params = [param, definition.arg.name];
  return {
    definition,
    controllers: rootOf({ ref, part: 'controllers', name }, params, () => definition.controllers),
    observers: observers && rootOf({ ref, part: 'choiceObservers', name }, params, () => observers),
    body: rootOf(
      { ref, part: 'choice', name },
      [...params, definition.self],
      () => definition.update,
    ),
  };
}

/** Code or a value to use for a top-level value. It must give the same object each time. */
export type ReplacementOf = (ref: Ref) => Expr | Closure | undefined;

const sharedCode = new WeakMap<object, unknown>();

export class CompiledProgram implements Program {
  private readonly code: WeakMap<object, unknown>;

  constructor(
    readonly packages: PackageResolver,
    readonly observer?: Observer,
    private readonly replacementOf?: ReplacementOf,
  ) {
    this.code = observer || replacementOf ? new WeakMap() : sharedCode;
  }

  private once<T>(definition: object, make: () => T): T {
    let code = this.code.get(definition) as T | undefined;
    if (!code) this.code.set(definition, (code = make()));
    return code;
  }

  global(ref: Ref): Global {
    const replacement = this.replacementOf?.(ref);
    if (replacement instanceof Closure) return { value: replacement, evaluate: replacement };
    if (replacement) {
      return this.once(replacement, () => ({
        value: undefined,
        evaluate: rootOf({ ref, part: 'value' }, [], () => replacement),
      }));
    }
    const definition = requireDefinition(this.packages, 'values', ref);
    return this.once(definition, () => ({
      value: undefined,
      evaluate: rootOf({ ref, part: 'value' }, [], () => definition.expr),
    }));
  }

  template(ref: Ref): TemplateCode {
    const definition = requireDefinition(this.packages, 'templates', ref);
    return this.once(definition, () =>
      templateCode(plainRef(ref), packageOf(this.packages, ref).name, definition),
    );
  }

  findTemplate(ref: Ref): TemplateCode | undefined {
    const module = packageOf(this.packages, ref).modules.get(ref.moduleName);
    return module?.templates.has(ref.entityName) ? this.template(ref) : undefined;
  }

  templateOf(payload: DamlRecord): TemplateCode {
    return this.template(payload.layout.ref);
  }

  choice(table: 'templates' | 'interfaces', ref: Ref, name: string): ChoiceCode {
    const { param, choices } = requireDefinition(this.packages, table, ref);
    const definition = choices.get(name);
    if (!definition) throw unknown(`choice ${name} in ${table.slice(0, -1)} ${formatRef(ref)}`);
    return this.once(definition, () => choiceCode(plainRef(ref), param, definition));
  }

  exceptionMessage(ref: Ref): Closure {
    const definition = requireDefinition(this.packages, 'exceptions', ref);
    return this.once(definition, () =>
      rootOf({ ref, part: 'message' }, [], () => definition.message),
    );
  }

  isLibrary(ref: Ref): boolean {
    return isStandardLibrary(this.packages.get(ref.packageId)?.name ?? '');
  }
}
