// Writes the JSON schema that gives canton-workbench.json its completion and checks in an editor.
import { writeFileSync } from 'node:fs';
import { projectJsonSchema } from '../src/networks/project/schema';

writeFileSync(
  'schemas/canton-workbench.schema.json',
  `${JSON.stringify(projectJsonSchema(), null, 2)}\n`,
);
