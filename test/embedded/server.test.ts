import { fromBinary } from '@bufbuild/protobuf';
import { FileDescriptorProtoSchema } from '@bufbuild/protobuf/wkt';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ParticipantRepairService } from '#proto/admin-participant';
import { CommandService, GetPackageRequestSchema, StateService } from '#proto/ledger';
import { PackageManagementService } from '#proto/ledger-admin';
import { ServerReflection } from '#proto/reflection';
import { PackageBuilder } from '../../src/daml/builder';
import { PING_PACKAGE_NAME } from '../../src/daml/builder/ping';
import {
  decodeContractBlob,
  encodeContractBlob,
} from '../../src/daml/engine/runtime/contract-blob';
import { WorkbenchError } from '../../src/core/base/errors';
import { uploadDar } from '../../src/workflows/packages';
import { sampleDar } from '../../src/workflows/packages/sample';
import { atOnce } from '../../src/core/base/turns';
import { Deframer, framing } from '../../src/embedded/transports/grpc/frames';
import { all, openStage, outcomeOf, record, Stage, value } from '../conformance/stage';
import { onEmbedded, onEveryLedger } from '../support/ledgers';

test('messages are read whole however their bytes are split', () => {
  const cases = fc.tuple(fc.array(fc.string(), { maxLength: 5 }), fc.integer({ min: 1, max: 40 }));
  const holds = ([ids, size]) => {
    const bytes = Buffer.concat(
      ids.map((packageId) => atOnce(framing(GetPackageRequestSchema, { packageId }))),
    );
    const deframer = new Deframer(GetPackageRequestSchema);
    const read = [];
    for (let at = 0; at < bytes.length; at += size)
      read.push(...deframer.push(bytes.subarray(at, at + size)).map(atOnce));
    expect(read.map(({ packageId }) => packageId)).toEqual(ids);
  };
  fc.assert(fc.property(cases, holds), { seed: 4 });
});

onEveryLedger('created event blobs', (network) => {
  test('a blob holds its contract, and a damaged one is read or refused', async () => {
    const stage = await openStage(network());
    const owner = await stage.party('owner');
    const { events } = await stage.submit(owner, stage.create('Account', { owner, label: 'ünï' }));
    const { createdEventBlob: blob, contractId, contractKeyHash } = events[0].event.value;
    const contract = decodeContractBlob(blob);
    const key = {
      maintainers: [owner],
      value: value(owner),
      hash: Buffer.from(contractKeyHash).toString('hex'),
    };
    expect(contract).toMatchObject({
      contractId,
      signatories: [owner],
      stakeholders: [owner],
      key,
    });
    expect(decodeContractBlob(encodeContractBlob(contract))).toEqual(contract);

    const holds = ([at, byte]) => {
      try {
        decodeContractBlob(blob.with(at, byte));
      } catch (error) {
        expect(error).toBeInstanceOf(WorkbenchError);
      }
    };
    fc.assert(fc.property(fc.tuple(fc.nat(blob.length - 1), fc.nat(255)), holds), {
      seed: 4,
      numRuns: 500,
    });
  });
});

onEmbedded('the server', (network) => {
  test('reflection lists the services, and describes each with all that it imports', async () => {
    const ask = async (messageRequest) => {
      const [response] = await all(
        network()
          .participant()
          .ledger.service(ServerReflection)
          .serverReflectionInfo([{ messageRequest }]),
      );
      return response.messageResponse.value;
    };
    const { service } = await ask({ case: 'listServices', value: '' });
    expect(service.map(({ name }) => name)).toContain(CommandService.typeName);
    for (const { name } of service) {
      const { fileDescriptorProto } = await ask({ case: 'fileContainingSymbol', value: name });
      const files = fileDescriptorProto.map((bytes) =>
        fromBinary(FileDescriptorProtoSchema, bytes),
      );
      expect(files.map((file) => file.name)).toEqual(
        expect.arrayContaining(files.flatMap(({ dependency }) => dependency)),
      );
      expect(files[0].service.map((each) => `${files[0].package}.${each.name}`)).toContain(name);
    }
    expect(await ask({ case: 'fileContainingSymbol', value: 'no.Such' })).toMatchObject({
      errorCode: 5,
    });
  });

  test('what it does not serve names the kinds of network that do', async () => {
    const { admin } = network().participant();
    for (const call of [
      admin.service(ParticipantRepairService).ignoreEvents({}),
      admin.service(StateService).getLedgerEnd({}),
    ]) {
      await expect(call).rejects.toMatchObject({
        status: 'UNIMPLEMENTED',
        message: expect.stringContaining('kind docker or local'),
      });
    }
  });

  test("a request over Canton's limit is refused, and the connection goes on", async () => {
    const { ledger } = network().participant();
    const darFile = new Uint8Array(11 * 1024 * 1024);
    expect(
      await outcomeOf(ledger.service(PackageManagementService).uploadDarFile({ darFile })),
    ).toBe('RESOURCE_EXHAUSTED');
    expect(await outcomeOf(ledger.service(StateService).getLedgerEnd({}))).toBe('OK');
  });

  test("Canton's own Ping package may be uploaded beside the stand-in", async () => {
    const pkg = new PackageBuilder({ name: PING_PACKAGE_NAME, version: '3.4.0' });
    pkg.module('Other').record('Unrelated', {});
    const request = { darFile: pkg.build().bytes, synchronizerId: network().synchronizer().id };
    const management = network()
      .participant('participant2')
      .ledger.service(PackageManagementService);
    expect(await outcomeOf(management.uploadDarFile(request))).toBe('OK');
  });

  test('a failure names the line of Daml that failed', async () => {
    const stage = new Stage(network());
    const dar = sampleDar();
    await uploadDar(stage.first, dar.bytes);
    const alice = await stage.party('alice');
    const templateId = { packageId: dar.mainPackageId, moduleName: 'Asset', entityName: 'Asset' };
    const quantity = (numeric) => ({ sum: { case: 'numeric', value: numeric } });
    const createArguments = record({ issuer: alice, owner: alice, name: 'gold' });
    createArguments.fields.push({ label: 'quantity', value: quantity('1') });
    const choiceArgument = value({ newOwner: alice });
    choiceArgument.sum.value.fields.push({ label: 'amount', value: quantity('2') });
    const command = {
      case: 'createAndExercise',
      value: { templateId, createArguments, choice: 'Transfer', choiceArgument },
    };
    const { errorId, damlStack } = await stage.submit(alice, { command }).catch((error) => error);
    const line =
      dar
        .sourceOf('Asset')!
        .text.split('\n')
        .findIndex((text) => text.includes('Insufficient funds')) + 1;
    expect(errorId).toBe('DAML_FAILURE');
    expect(damlStack).toContain(`Asset.daml:${line}`);
  });
});
