// What users type or write down: each name that a release offers, as one line.
import type { CommandUnknownOpts as Command } from '@commander-js/extra-typings';
import { readFileSync } from 'node:fs';
import { program } from '../../src/cli/features';
import { installedFile } from '../../src/core/base/installation';

const readJson = (file: string) => JSON.parse(readFileSync(installedFile(file), 'utf8'));

const withChoices = (line: string, choices: readonly unknown[] = []) => [
  line,
  ...choices.map((choice) => `${line} = ${choice}`),
];

function* commandLines(parent: Command, above: string): Generator<string> {
  for (const command of parent.commands) {
    const line = `${above} ${command.name()}`;
    yield* [command.name(), ...command.aliases()].map((name) => `${above} ${name}`);
    for (const [index, { argChoices }] of command.registeredArguments.entries()) {
      yield* withChoices(`${line} $${index + 1}`, argChoices);
    }
    for (const { long, short, argChoices } of command.options) {
      if (short) yield `${line} ${short}`;
      if (long) yield* withChoices(`${line} ${long}`, argChoices);
    }
    yield* commandLines(command, line);
  }
}

interface JsonSchema {
  properties?: Record<string, JsonSchema>;
  additionalProperties?: JsonSchema;
  items?: JsonSchema;
  anyOf?: JsonSchema[];
  enum?: unknown[];
}

function* fieldLines(schema: JsonSchema, above: string): Generator<string> {
  for (const [name, field] of Object.entries(schema.properties ?? {})) {
    yield* withChoices(`${above} ${name}`, field.enum);
    yield* fieldLines(field, `${above} ${name}`);
  }
  for (const inner of [schema.additionalProperties, schema.items, ...(schema.anyOf ?? [])]) {
    if (inner) yield* fieldLines(inner, above);
  }
}

export function surface(): string[] {
  const { commands, configuration, debuggers, taskDefinitions, views } =
    readJson('package.json').contributes;
  const lines = [...commandLines(program, 'cli')];
  for (const { command } of commands) lines.push(`command ${command}`);
  for (const { id } of Object.values<{ id: string }[]>(views).flat()) lines.push(`view ${id}`);
  for (const section of [configuration].flat()) lines.push(...fieldLines(section, 'setting'));
  for (const { type, configurationAttributes } of debuggers) {
    lines.push(...fieldLines(configurationAttributes.launch, `launch ${type}`));
  }
  for (const task of taskDefinitions) lines.push(...fieldLines(task, `task ${task.type}`));
  lines.push(...fieldLines(readJson('schemas/canton-workbench.schema.json'), 'project'));
  return [...new Set(lines)].sort();
}
