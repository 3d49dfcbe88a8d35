// OpenAPI and AsyncAPI descriptions, derived from the operations and the forms of their messages.
import { fieldSchema, formOf, type Catalog, type JsonSchema } from '../../../core/canton/json';
import { API_VERSION } from '../../node/ledger';
import { LIST_PARAMETERS } from './lists';
import { bodyOf, hasJsonBody, isStream, resultOf, type Operation } from './operations/operation';
import { nameInPath, OPERATIONS } from './routes';

const TEXT = { type: 'string' };
const BINARY = { type: 'string', format: 'binary' };
const ERROR = { $ref: '#/components/schemas/Error' };

const ERROR_MEMBERS = {
  code: TEXT,
  cause: TEXT,
  correlationId: { ...TEXT, nullable: true },
  traceId: { ...TEXT, nullable: true },
  context: { type: 'object', additionalProperties: TEXT },
  resources: { type: 'array', items: { type: 'array', items: TEXT } },
  errorCategory: { type: 'integer' },
  grpcCodeValue: { type: 'integer' },
  retryInfo: { ...TEXT, nullable: true },
  definiteAnswer: { type: 'boolean', nullable: true },
};

interface Catalogs {
  schemas: Record<string, JsonSchema>;
  request: Catalog;
  response: Catalog;
}

/** Requests come first, so that a message that goes both ways requires only what a request must have. */
function catalogsOf(operations: Operation[]): Catalogs {
  const schemas: Catalogs['schemas'] = {
    Error: { type: 'object', required: Object.keys(ERROR_MEMBERS), properties: ERROR_MEMBERS },
  };
  const define: Catalog['define'] = (name, build) => {
    schemas[name] ??= build();
    return { $ref: `#/components/schemas/${name}` };
  };
  const request: Catalog = { direction: 'request', define };
  for (const operation of operations.filter(hasJsonBody))
    formOf(bodyOf(operation)).describe(request);
  return { schemas, request, response: { direction: 'response', define } };
}

const info = (title: string): object => ({
  title,
  version: API_VERSION,
  description: "Served by Canton Workbench's embedded ledger, a simulator of Canton.",
});

function parametersOf(operation: Operation, catalog: Catalog): object[] {
  const pathName = nameInPath(operation);
  const inQuery = Object.entries<string>(operation.parameters ?? {})
    .filter(([name]) => name !== pathName)
    .map(([name, field]) => ({
      name,
      in: 'query',
      required: operation.requiredInQuery?.includes(name) ?? false,
      schema: fieldSchema(bodyOf(operation).field[field], catalog),
    }));
  const number = { type: 'integer', format: 'int64' };
  const inPath = {
    name: pathName,
    in: 'path',
    required: true,
    schema: pathName === 'offset' ? number : TEXT,
  };
  const ofList = LIST_PARAMETERS.map((name) => ({
    name,
    in: 'query',
    required: false,
    schema: number,
  }));
  return [...(pathName ? [inPath] : []), ...inQuery, ...(isStream(operation) ? ofList : [])];
}

const content = (type: string, schema: JsonSchema): object => ({ content: { [type]: { schema } } });

function requestBodyOf(operation: Operation, catalog: Catalog): object | undefined {
  if (operation.upload) return { required: true, ...content('application/octet-stream', BINARY) };
  if (!hasJsonBody(operation)) return undefined;
  return {
    required: true,
    ...content('application/json', formOf(bodyOf(operation)).describe(catalog)),
  };
}

function answerOf(operation: Operation, catalog: Catalog): object {
  const { raw } = operation;
  if (raw) return content(raw.type, raw.type === 'text/plain' ? TEXT : BINARY);
  const one = formOf(resultOf(operation)).describe(catalog);
  return content('application/json', isStream(operation) ? { type: 'array', items: one } : one);
}

/** Such as `getV2UsersUserId`. */
const idOf = ({ verb, path }: Operation): string =>
  verb.toLowerCase() + path.replace(/\W+(\w?)/g, (_all, first: string) => first.toUpperCase());

export function openapi(): object {
  const { schemas, request, response } = catalogsOf(OPERATIONS);
  const paths: Record<string, Record<string, object>> = {};
  for (const operation of OPERATIONS) {
    (paths[operation.path] ??= {})[operation.verb.toLowerCase()] = {
      operationId: idOf(operation),
      summary: operation.summary,
      tags: [operation.method.parent.name],
      deprecated: operation.deprecated,
      parameters: parametersOf(operation, request),
      requestBody: requestBodyOf(operation, request),
      responses: {
        200: { description: 'Done.', ...answerOf(operation, response) },
        default: {
          description: 'Refused: in plain text if the request could not be read.',
          content: { 'application/json': { schema: ERROR }, 'text/plain': { schema: TEXT } },
        },
      },
    };
  }
  return {
    openapi: '3.0.3',
    info: info('JSON Ledger API'),
    paths,
    security: [{}, { token: [] }],
    components: { schemas, securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
  };
}

export function asyncapi(): object {
  const streams = OPERATIONS.filter(isStream);
  const { schemas, request, response } = catalogsOf(streams);
  const channels = streams.map((operation) => [
    operation.path,
    {
      description: operation.summary,
      publish: { message: { payload: formOf(bodyOf(operation)).describe(request) } },
      subscribe: {
        message: { payload: { oneOf: [formOf(resultOf(operation)).describe(response), ERROR] } },
      },
    },
  ]);
  return {
    asyncapi: '2.6.0',
    info: info('JSON Ledger API: websockets'),
    defaultContentType: 'application/json',
    channels: Object.fromEntries(channels),
    components: { schemas },
  };
}
