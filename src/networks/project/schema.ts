// canton-workbench.json. schemas/canton-workbench.schema.json is made from this, by `npm run schema`.
import * as z from 'zod/mini';
import { nameSchema, option, settingsSchema, text } from '../records/spec';
import { described } from '../records/validate';

export const PROJECT_FILE = 'canton-workbench.json';
export const PROJECT_FORMAT = 1;

const MAX_ITEMS = 1000;

const list = <Item extends z.ZodMiniType>(item: Item): z.ZodMiniArray<Item> =>
  z.array(item).check(z.maxLength(MAX_ITEMS));

const partyName = z
  .string()
  .check(z.regex(/^[\w -]{1,185}$/, 'Use up to 185 letters, digits, spaces, - and _'));

const participant = option('The participant; the first unless given.', text);

const partySchema = z.strictObject({
  name: described("The party id's readable part.", partyName),
  participant,
  external: option('It signs with a key of its own, which is made and kept for it.', z.boolean()),
});

const userSchema = z.strictObject({
  id: z
    .string()
    .check(
      z.regex(/^[\w@^$.!`#+'~|:()-]{1,128}$/, "Use up to 128 letters, digits and @^$.!`-#+'~_|:()"),
    ),
  participant,
  primaryParty: option('One of the parties above, or a whole party id.', text),
  actAs: option('The parties that it may act as. Its primary party, unless given.', list(text)),
  readAs: option('The parties that it may read as.', list(text)),
  admin: option('It may administer the participant.', z.boolean()),
});

const darSchema = z.strictObject({
  path: text,
  participants: option(
    'Where it is uploaded; everywhere unless given.',
    list(text).check(z.minLength(1)),
  ),
});

const scriptSchema = z.strictObject({
  dar: described(
    'The DAR that holds it, which is uploaded first. Its path starts at this file.',
    text,
  ),
  name: described(
    'Such as Main:setup.',
    z.string().check(z.regex(/^[^:\s]+:\S+$/, 'Write it as Module:name')),
  ),
  input: option(
    'Its argument, in Daml-LF JSON. A party above may be given by its name.',
    z.unknown(),
  ),
  participant,
});

export const projectSchema = z.strictObject({
  $schema: z.optional(z.string()),
  format: option("This file's format.", z.literal(PROJECT_FORMAT)),
  networks: option(
    'By name. `up` starts the first unless one is named.',
    z.record(nameSchema, settingsSchema),
  ),
  dars: option(
    'Uploaded and vetted, dependencies first. Paths start at this file.',
    list(z.union([text, darSchema])),
  ),
  parties: option('Allocated unless they exist.', list(z.union([partyName, partySchema]))),
  users: option(
    'Created unless they exist, and given the rights that they lack.',
    list(userSchema),
  ),
  scripts: option(
    'Daml Scripts that seed the network. Each runs once, in this order, and again after a reset.',
    list(scriptSchema),
  ),
});

export function projectJsonSchema(): object {
  const schema = z.toJSONSchema(projectSchema, { target: 'draft-7' });
  return { title: 'Canton Workbench project', ...schema };
}
