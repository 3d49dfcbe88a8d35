import {
  clearField,
  clone,
  toBinary,
  type DescFile,
  type MessageInitShape,
} from '@bufbuild/protobuf';
import { nestedTypes } from '@bufbuild/protobuf/reflect';
import { FieldDescriptorProtoSchema, FileDescriptorProtoSchema } from '@bufbuild/protobuf/wkt';
import {
  ServerReflection,
  type ServerReflectionRequest,
  type ServerReflectionResponseSchema,
} from '#proto/reflection';
import { STATUS_NAMES } from '../../../core/canton/rpc-error';
import { implement, type Service } from '../../api/service';

type Answer = MessageInitShape<typeof ServerReflectionResponseSchema>['messageResponse'];

function withImports(roots: DescFile[]): DescFile[] {
  const files = new Set(roots);
  for (const file of files) for (const imported of file.dependencies) files.add(imported);
  return [...files];
}

const defines = (file: DescFile, symbol: string): boolean =>
  [...nestedTypes(file)].some(
    (type) =>
      type.typeName === symbol ||
      (type.kind === 'service' &&
        type.methods.some(({ name }) => `${type.typeName}.${name}` === symbol)),
  );

/** Canton serves its Ledger API without JSON names, so grpcurl prints those fields in snake_case. */
function descriptorOf({ proto }: DescFile): Uint8Array {
  const file = clone(FileDescriptorProtoSchema, proto);
  const messages = file.package.startsWith('com.daml.') ? [...file.messageType] : [];
  for (const { field, nestedType } of messages) {
    messages.push(...nestedType);
    for (const each of field) clearField(each, FieldDescriptorProtoSchema.field.jsonName);
  }
  return toBinary(FileDescriptorProtoSchema, file);
}

export function reflection(services: Service[]): Service {
  const served = [...services.map(({ description }) => description), ServerReflection];

  const answer = ({ messageRequest: asked }: ServerReflectionRequest): Answer => {
    if (asked.case === 'listServices') {
      const service = served.map(({ typeName }) => ({ name: typeName }));
      return { case: 'listServicesResponse', value: { service } };
    }
    const found = withImports(served.map(({ file }) => file)).find((file) =>
      asked.case === 'fileByFilename'
        ? file.proto.name === asked.value
        : defines(file, asked.value ?? ''),
    );
    if (!found) {
      const errorCode = STATUS_NAMES.indexOf(asked.case ? 'NOT_FOUND' : 'UNIMPLEMENTED');
      return { case: 'errorResponse', value: { errorCode, errorMessage: 'Not found.' } };
    }
    const fileDescriptorProto = withImports([found]).map(descriptorOf);
    return { case: 'fileDescriptorResponse', value: { fileDescriptorProto } };
  };

  return implement(ServerReflection, {
    async *serverReflectionInfo(requests) {
      for await (const request of requests) {
        yield {
          validHost: request.host,
          originalRequest: request,
          messageResponse: answer(request),
        };
      }
    },
  });
}
