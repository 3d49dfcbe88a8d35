// The scripts of a package.
import { inputError } from '../../core/base/errors';
import type { Location, Package, Ref, Type, ValueDefinition } from '../lf/ast';
import { isScriptType, unmangle } from '../lf/lookup';
import { argsOf, formatType } from '../lf/types';

export interface ScriptDefinition {
  /** `Module:name`, as the source spells it. */
  readonly name: string;
  readonly ref: Ref;
  /** Of its name. */
  readonly location?: Location;
  readonly argumentType?: Type;
  readonly resultType: Type;
  /** The id of the daml-script package that it was built with. */
  readonly libraryId: string;
}

function scriptOf(
  pkg: Package,
  moduleName: string,
  value: ValueDefinition,
): ScriptDefinition | undefined {
  const [argumentType, type = value.type] = argsOf(value.type, 'ARROW') ?? [];
  if (type.kind !== 'con' || !isScriptType(type.ref)) return undefined;
  return {
    name: `${unmangle(moduleName)}:${unmangle(value.name)}`,
    ref: { packageId: pkg.id, moduleName, entityName: value.name },
    location: value.location,
    argumentType,
    resultType: type.args[0],
    libraryId: type.ref.packageId,
  };
}

/** Those that take one argument or none, by name. */
export function scriptsOf(pkg: Package): ScriptDefinition[] {
  const scripts: ScriptDefinition[] = [];
  for (const module of pkg.modules.values()) {
    for (const value of module.values.values()) {
      // The compiler's own values start so.
      const script = value.name.startsWith('$') ? undefined : scriptOf(pkg, module.name, value);
      if (script) scripts.push(script);
    }
  }
  return scripts.sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** A test is a script that takes no argument. */
export const testsOf = (pkg: Package): ScriptDefinition[] =>
  scriptsOf(pkg).filter(({ argumentType }) => !argumentType);

const MAX_SUGGESTED = 8;

/** `name` is `Module:name`. */
export function requireScript(pkg: Package, name: string): ScriptDefinition {
  const [moduleName, valueName = moduleName] = name.split(':');
  const module = [...pkg.modules.values()].find((each) => unmangle(each.name) === moduleName);
  const value = [...(module?.values.values() ?? [])].find(
    (each) => unmangle(each.name) === valueName,
  );
  const script = module && value && scriptOf(pkg, module.name, value);
  if (script) return script;
  if (value) {
    throw inputError(
      `${name} is not a script: its type is ${formatType(value.type)}.`,
      'Name a value of type Script a, or a function of one argument that gives one.',
    );
  }
  const all = scriptsOf(pkg).map((each) => each.name);
  const alike = all.filter((each) => each.toLowerCase().includes(valueName.toLowerCase()));
  const shown = alike.length > 0 ? alike : all;
  const more = shown.length > MAX_SUGGESTED ? ', …' : '.';
  throw inputError(
    `${pkg.name} ${pkg.version} has no script ${name}.`,
    all.length > 0
      ? `Name it as Module:name, such as ${shown.slice(0, MAX_SUGGESTED).join(', ')}${more}`
      : 'It has no scripts at all. Name the DAR that holds them.',
  );
}
