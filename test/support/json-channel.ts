// Sends a client's calls through the JSON Ledger API, so that suites written for gRPC judge it too.
// A call that JSON cannot express, such as one with a label given twice, still goes by gRPC.
import { create, isFieldSet, toJson, type DescMessage, type DescMethod } from '@bufbuild/protobuf';
import assert from 'node:assert';
import { on } from 'node:events';
import { PackageManagementService } from '#proto/ledger-admin';
import { ValueSchema } from '#proto/value';
import { readMessage, writeMessage, type Slot } from '../../src/core/canton/json';
import { Channel, connect } from '../../src/core/client';
import { RpcError, STATUS_NAMES } from '../../src/core/canton/rpc-error';
import type { NetworkEndpoints } from '../../src/core/canton/endpoints';
import type { Package } from '../../src/daml/lf/ast';
import { compareVersions } from '../../src/daml/lf/lookup';
import { valueFromCantonJson } from '../../src/daml/values/from-canton-json';
import { typeOfSlot } from '../../src/daml/values/slots';
import { valueToCantonJson } from '../../src/daml/values/to-canton-json';
import { loadPackages } from '../../src/workflows/packages/load';
import {
  bodyOf,
  hasJsonBody,
  isStream,
  type Operation,
} from '../../src/embedded/transports/http/operations/operation';
import { nameInPath, OPERATIONS } from '../../src/embedded/transports/http/routes';
import { showValue } from './daml/transcript';
import { openSocket, send } from './json-api';
import { commandValueToJson, NotJson } from './json-values';

const operationOf = (method: DescMethod) =>
  OPERATIONS.findLast(
    (each) => each.method === method && !each.deprecated && !each.raw && !each.upload,
  );

function refusalOf(body, site) {
  const { code, cause, context, resources, grpcCodeValue, errorCategory, retryInfo } = body;
  const hasId = errorCategory > 0;
  return new RpcError(
    {
      status: STATUS_NAMES[grpcCodeValue],
      errorId: hasId ? code : undefined,
      nodeMessage: hasId ? `${code}(${errorCategory},0): ${cause}` : cause,
      metadata: context,
      resources: resources.map(([type, name]) => ({ type: /\((.*)\)/.exec(type)![1], name })),
      retryable: retryInfo !== null,
    },
    site,
  );
}

const malformed = (cause: string) => ({
  code: 'MALFORMED_JSON',
  cause,
  context: {},
  resources: [],
  grpcCodeValue: 3,
  errorCategory: 8,
  retryInfo: null,
});

const isVerbose = (request, text: string | null) =>
  Boolean(text?.includes('"verbose":true')) ||
  (request.$typeName.endsWith('ForTransactionRequest') && !request.transactionFormat);

/** JSON always has them, and gRPC only when asked to be verbose. */
function dropLabels(item) {
  if (typeof item !== 'object' || !item) return;
  if (item.$typeName?.endsWith('.RecordField')) item.label = '';
  Object.values(item).forEach(dropLabels);
}

/** Calls with other names go by gRPC, because Canton's answers to them in JSON are not recorded. */
const isWellNamed = (slot: Slot) =>
  [slot.owner.moduleName, slot.owner.entityName, ...('choice' in slot ? [slot.choice] : [])].every(
    (name) => /^[\w$.]+$/.test(name),
  );

/** Every exercise has a result, so its `null` is None. */
function fillResults(item) {
  if (typeof item !== 'object' || !item || item instanceof Uint8Array) return;
  if (item.$typeName?.endsWith('.ExercisedEvent'))
    item.exerciseResult ??= create(ValueSchema, { sum: { case: 'optional', value: {} } });
  else Object.values(item).forEach(fillResults);
}

/** The path and query, or nothing if the request sets a field that they cannot hold. */
function urlOf(operation: Operation, request) {
  const { parameters = {}, repeatedInPath, path, method } = operation;
  const pathName = nameInPath(operation);
  const query = new URLSearchParams();
  let inPath = repeatedInPath?.(request);
  for (const [name, field] of Object.entries<string>(parameters)) {
    const values = [request[field]].flat();
    if (name === pathName) [inPath] = values;
    else
      for (const each of values.slice(parameters[pathName!] === field ? 1 : 0))
        if (each) query.append(name, each);
  }
  const isLost = (field) =>
    isFieldSet(request, field) && !Object.values(parameters).includes(field.localName);
  if ((pathName && !inPath) || (!hasJsonBody(operation) && method.input.fields.some(isLost)))
    return undefined;
  return `${path.replace(/\{.*\}/, encodeURIComponent(inPath!))}?${query}`;
}

export class JsonChannel extends Channel {
  /** How many calls went as JSON. */
  sent = 0;
  /** Each value that kept a call from going as JSON, and why. */
  readonly leftToGrpc: string[] = [];
  private packages = new Map<string, Package>();

  constructor(
    private readonly participant,
    private readonly grpc: Channel,
    private readonly base: string,
  ) {
    super(grpc.address);
  }

  override service(service) {
    const byGrpc = this.grpc.service(service);
    const calls = service.methods.map((method) => {
      const operation = operationOf(method);
      const fallback = byGrpc[method.localName];
      if (!operation) return [method.localName, fallback];
      const call = isStream(operation) ? this.streamed : this.single;
      return [
        method.localName,
        (init, options) =>
          call.call(
            this,
            operation,
            create(method.input, init),
            () => fallback(init, options),
            options,
          ),
      ];
    });
    return Object.fromEntries(calls);
  }

  private async load(packageId: string, preferred: string[] = []) {
    if (packageId.startsWith('#')) {
      const { packageDetails } = await this.grpc
        .service(PackageManagementService)
        .listKnownPackages({});
      const versions = packageDetails
        .filter(({ name }) => name === packageId.slice(1))
        .sort((a, b) => compareVersions(b.version, a.version));
      ({ packageId } = versions.find((each) => preferred.includes(each.packageId)) ?? versions[0]);
    }
    for (const entry of await loadPackages(
      { ...this.participant, ledger: this.grpc },
      [packageId],
      {},
      this.packages,
    )) {
      this.packages.set(...entry);
    }
    return packageId;
  }

  private async typesOf(slots: Slot[], preferred?: string[]) {
    const ids = new Map<string, string>();
    for (const { owner } of slots) {
      if (!ids.has(owner.packageId))
        ids.set(owner.packageId, await this.load(owner.packageId, preferred));
    }
    return (slot: Slot) =>
      typeOfSlot(this.packages, {
        ...slot,
        owner: { ...slot.owner, packageId: ids.get(slot.owner.packageId)! },
      })!;
  }

  private async write(schema: DescMessage, message, writeValue, preferred?: string[]) {
    const slots: Slot[] = [];
    writeMessage(schema, message, (slot) => String(slots.push(slot)));
    if (!slots.every(isWellNamed)) throw new Error('A template or choice has a malformed name.');
    const typeOf = await this.typesOf(slots, preferred);
    return writeMessage(schema, message, (slot, value) => {
      try {
        return writeValue(this.packages, typeOf(slot), value);
      } catch (error) {
        const name = 'choice' in slot ? slot.choice : slot.owner.entityName;
        const reason = error instanceof NotJson ? error.message : String(error);
        this.leftToGrpc.push(
          `${name} ${showValue(toJson(ValueSchema, create(ValueSchema, value)))}: ${reason}`,
        );
        throw error;
      }
    });
  }

  private async bodyText(operation: Operation, request) {
    const schema = bodyOf(operation);
    const body = schema.name === 'Commands' ? request.commands : request;
    const preferred = operation.submitter?.(body)?.packageIdSelectionPreference;
    return this.write(schema, body, commandValueToJson, preferred);
  }

  /** Writing it again must give what the server wrote, which on Canton judges our writer. */
  private async read({ method }: Operation, json, hasLabels: boolean) {
    const { message, values } = readMessage(method.output, json);
    const typeOf = await this.typesOf(values.map(({ slot }) => slot));
    for (const { slot, json, path, settle } of values) {
      const value = valueFromCantonJson(this.packages, typeOf(slot), json, path);
      if (!hasLabels) dropLabels(value);
      settle(value);
    }
    fillResults(message);
    const again = await this.write(method.output, message, valueToCantonJson);
    assert.deepStrictEqual(JSON.parse(again), json);
    return message;
  }

  private async single(operation: Operation, request, fallback) {
    const url = urlOf(operation, request);
    const text = hasJsonBody(operation)
      ? await this.bodyText(operation, request).catch(() => undefined)
      : null;
    if (!url || text === undefined) return fallback();
    this.sent++;
    const { status, body } = await send(this.base, `${operation.verb} ${url}`, text);
    const site = { address: this.address, method: operation.method.name };
    if (status === 200) return this.read(operation, body, isVerbose(request, text));
    // Such as Canton's time-out, which is no verdict on the request.
    if (!body.code && status !== 400) throw new Error(`${url} got ${status}: ${body}`);
    throw refusalOf(body.code ? body : malformed(body), site);
  }

  private async *streamed(
    operation: Operation,
    request,
    _fallback,
    { signal } = {} as { signal?: AbortSignal },
  ) {
    const text = await this.bodyText(operation, request);
    const { socket } = await openSocket(this.base, operation.path);
    this.sent++;
    try {
      socket.send(text);
      for await (const [data] of on(socket, 'message', { signal, close: ['close'] })) {
        const json = JSON.parse(String(data));
        if (json.code)
          throw refusalOf(json, { address: this.address, method: operation.method.name });
        yield await this.read(operation, json, isVerbose(request, text));
      }
    } finally {
      socket.terminate();
    }
  }
}

export function connectByJson(endpoints: NetworkEndpoints) {
  const network = connect(endpoints);
  for (const [at, participant] of network.participants.entries()) {
    const { jsonApi } = endpoints.participants[at];
    if (!jsonApi) throw new Error(`Start ${endpoints.name} with --json-api.`);
    Object.assign(participant, {
      ledger: new JsonChannel(participant, participant.ledger, jsonApi),
    });
  }
  return network;
}
