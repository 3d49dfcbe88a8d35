// proto/ is written from wire facts; a real node's reflection says whether they are true.
import { fromBinary, type DescFile, type DescService } from '@bufbuild/protobuf';
import {
  FileDescriptorProtoSchema,
  type DescriptorProto,
  type EnumDescriptorProto,
  type FileDescriptorProto,
} from '@bufbuild/protobuf/wkt';
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ServerReflection } from '#proto/reflection';
import type { Channel } from '../../../src/core/client';
import { installedFile } from '../../../src/core/base/installation';
import { onRealCanton } from '../../support/ledgers';

/** Added after Canton 3.5, so a 3.5 node cannot confirm them. */
const NEWER = new RegExp(
  [
    'protocol\\.v31\\.',
    'HASHING_SCHEME_VERSION_V4',
    'ExternalCallResult',
    'CanActAsAnyParty',
    '(GenerateExternalPartyTopologyRequest|Proposal) protocol_version',
  ].join('|'),
);

/** Carried inside bytes, or served only under static time or before a node is initialized. */
const UNLISTED =
  /v30\.ActiveContract |UntypedVersionedMessage|lf\.blob\.|v2\.testing\.|InitializeSequencer/;

/** One line for each field, enum value and method. */
function factsOf(file: FileDescriptorProto) {
  const enumFacts = (scope: string, { name, value }: EnumDescriptorProto) =>
    value.map((each) => `${scope}.${name} ${each.name} = ${each.number}`);
  const messageFacts = (scope: string, message: DescriptorProto): string[] => {
    const name = `${scope}.${message.name}`;
    const fields = message.field.map((field) => {
      const oneof = Object.hasOwn(field, 'oneofIndex') && message.oneofDecl[field.oneofIndex].name;
      const shape = `label ${field.label} type ${field.type}${field.typeName} oneof ${oneof}`;
      return `${name} ${field.name} = ${field.number} ${shape}`;
    });
    return [
      ...fields,
      ...message.nestedType.flatMap((nested) => messageFacts(name, nested)),
      ...message.enumType.flatMap((nested) => enumFacts(name, nested)),
    ];
  };
  const methods = file.service.flatMap(({ name, method }) =>
    method.map(
      (m) =>
        `${file.package}.${name}/${m.name} ${m.clientStreaming} ${m.inputType} ${m.serverStreaming} ${m.outputType}`,
    ),
  );
  return [
    ...file.messageType.flatMap((message) => messageFacts(file.package, message)),
    ...file.enumType.flatMap((each) => enumFacts(file.package, each)),
    ...methods,
  ];
}

async function ownFiles() {
  const folder = installedFile('src/core/canton/generated');
  const names = readdirSync(folder).filter((name) => name.endsWith('_pb.ts'));
  const modules = await Promise.all(names.map((name) => import(`${folder}/${name}`)));
  const files = modules.flatMap((exports) =>
    Object.values<DescFile | DescService>(exports).filter((each) => each.kind === 'file'),
  );
  return files.filter(({ proto }) => /^(com\.|grpc\.)/.test(proto.package));
}

async function reflectedFiles(channel: Channel) {
  const ask = async (...requests) => {
    const responses = [];
    const stream = channel
      .service(ServerReflection)
      .serverReflectionInfo(requests.map((messageRequest) => ({ messageRequest })));
    for await (const { messageResponse } of stream) responses.push(messageResponse.value);
    return responses;
  };
  const [{ service }] = await ask({ case: 'listServices', value: '' });
  const found = await ask(
    ...service.map(({ name }) => ({ case: 'fileContainingSymbol', value: name })),
  );
  return found
    .flatMap((response) => response.fileDescriptorProto ?? [])
    .map((bytes) => fromBinary(FileDescriptorProtoSchema, bytes));
}

onRealCanton('the schema', (network) => {
  test("agrees with the nodes' reflection, field by field", async () => {
    const { ledger, admin } = network().participant();
    const { sequencer, mediator } = network().synchronizer();
    const reflected = await Promise.all([ledger, admin, sequencer, mediator].map(reflectedFiles));
    const theirs = new Set(reflected.flat().flatMap(factsOf));
    const ours = (await ownFiles()).flatMap(({ proto }) => factsOf(proto));
    expect(ours.length).toBeGreaterThan(1000);
    const checked = ours.filter((fact) => !NEWER.test(fact) && !UNLISTED.test(fact));
    expect(checked.filter((fact) => !theirs.has(fact))).toEqual([]);
  });
});
