// Splice's own descriptions of its APIs, read from a checkout of its repository.
import { Ajv } from 'ajv';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parse } from 'yaml';
import type { Exchange } from './support';

export const spliceSource = process.env.SPLICE_SOURCE;

const ofApp = (app: string, name: string) => `apps/${app}/src/main/openapi/${name}.yaml`;

export function readSpecifications() {
  const ajv = new Ajv({ strict: false, validateFormats: false, validateSchema: false });
  const load = (file: string) => {
    const path = join(spliceSource!, file);
    const [id, document] = [
      pathToFileURL(path).href,
      parse(readFileSync(path, 'utf8'), { uniqueKeys: false }),
    ];
    // As written, a failure has no required field, so that every outcome of a oneOf would also be one.
    for (const [name, schema] of Object.entries<object>(document.components?.schemas ?? {}))
      if (/Instruction(Result)?Failed$/.test(name))
        Object.assign(schema, { additionalProperties: false });
    ajv.addSchema(document, id);
    return { id, paths: document.paths ?? {} };
  };
  const registry = readdirSync(join(spliceSource!, 'token-standard'), {
    recursive: true,
    encoding: 'utf8',
  })
    .filter((file) => /^splice-api-token-[^/]+\/openapi\/[^/]+\.yaml$/.test(file))
    .map((file) => load(`token-standard/${file}`));
  for (const name of ['common-internal', 'common-external']) load(ofApp('common', name));
  load(ofApp('wallet', 'wallet-external'));
  const validator = [
    ofApp('validator', 'validator-internal'),
    ofApp('validator', 'scan-proxy'),
    ofApp('wallet', 'wallet-internal'),
  ];
  const served = [
    ['/api/scan', [load(ofApp('scan', 'scan'))]],
    ['/api/validator', validator.map(load)],
    ['', registry],
    ['/api/validator/v0/scan-proxy', registry],
  ] as const;
  const operations = served.flatMap(([prefix, documents]) =>
    documents.flatMap(({ id, paths }) =>
      Object.entries<
        Record<string, { responses: Record<string, { $ref?: string; content?: object }> }>
      >(paths).flatMap(([path, verbs]) =>
        Object.entries(verbs).map(([verb, { responses }]) => ({
          name: `${verb.toUpperCase()} ${prefix}${path.replace(/\{[^}]+\}/g, '{}')}`,
          pointer: `${id}#/paths/${encodeURIComponent(path.replaceAll('/', '~1'))}/${verb}/responses`,
          responses,
        })),
      ),
    ),
  );

  const operationOf = ({ verb, path }: Exchange) =>
    operations.find(({ name }) =>
      new RegExp(`^${name.replaceAll('{}', '[^/]+')}$`).test(`${verb} ${path}`),
    );

  /** What is wrong with an answer. A refusal that the file does not list must still be `{error}`. */
  function faultsOf(exchange: Exchange): string[] {
    const { name, pointer, responses } = operationOf(exchange)!;
    const { status, json } = exchange;
    if (!responses[status]?.content) {
      const fits = status === 200 ? json === undefined : typeof json?.error === 'string';
      return fits ? [] : [`${name} ${status}: ${JSON.stringify(json)}`];
    }
    const validate = ajv.getSchema(`${pointer}/${status}/content/application~1json/schema`)!;
    return validate(json) ? [] : [`${name} ${status}: ${ajv.errorsText(validate.errors)}`];
  }
  return { operationOf, faultsOf };
}
