import { UploadDarSchema, type UploadDar } from '#proto/json-api';
import { PackageService } from '#proto/ledger';
import {
  PackageManagementService,
  UploadDarFileRequest_VettingChange as Vetting,
} from '#proto/ledger-admin';
import { textReply } from './replies';
import { operation } from './operation';

const reading = PackageService.method;
const managing = PackageManagementService.method;

const BYTES = 'application/octet-stream';
const BY_ID = { parameters: { 'package-id': 'packageId' } } as const;

const UPLOAD = {
  body: UploadDarSchema,
  upload: 'darFile',
  parameters: { vetAllPackages: 'vetAllPackages', synchronizerId: 'synchronizerId' },
  request: ({ darFile, synchronizerId, vetAllPackages = true }: UploadDar) => ({
    darFile,
    synchronizerId,
    vettingChange: vetAllPackages ? Vetting.VET_ALL_PACKAGES : Vetting.DONT_VET_ANY_PACKAGES,
  }),
} as const;

const LIST_VETTED = 'List the packages that participants have vetted.';
const CHANGE_VETTED = 'Vet or unvet packages.';

export const PACKAGE_OPERATIONS = [
  operation(
    'POST /v2/dars',
    'Upload a DAR, and vet its packages unless told not to.',
    managing.uploadDarFile,
    UPLOAD,
  ),
  operation(
    'POST /v2/dars/validate',
    'Check a DAR without uploading it.',
    managing.validateDarFile,
    {
      upload: 'darFile',
      parameters: { synchronizerId: 'synchronizerId' },
      raw: { type: 'text/plain', replyOf: () => textReply('') },
    },
  ),
  operation('POST /v2/packages', 'The same as /v2/dars.', managing.uploadDarFile, UPLOAD),
  operation('GET /v2/packages', 'List the ids of the uploaded packages.', reading.listPackages),
  operation('GET /v2/packages/{package-id}', 'Download a package.', reading.getPackage, {
    ...BY_ID,
    raw: {
      type: BYTES,
      replyOf: ({ archivePayload, hash }) => ({
        status: 200,
        headers: { 'content-type': BYTES, 'Canton-Package-Hash': hash },
        body: archivePayload,
      }),
    },
  }),
  operation(
    'GET /v2/packages/{package-id}/status',
    'Find whether a package has been uploaded.',
    reading.getPackageStatus,
    BY_ID,
  ),
  operation('POST /v2/package-vetting/list', LIST_VETTED, reading.listVettedPackages),
  operation('GET /v2/package-vetting', LIST_VETTED, reading.listVettedPackages, {
    deprecated: true,
    getWithBody: true,
  }),
  operation('POST /v2/package-vetting/update', CHANGE_VETTED, managing.updateVettedPackages),
  operation('POST /v2/package-vetting', CHANGE_VETTED, managing.updateVettedPackages, {
    deprecated: true,
  }),
];
