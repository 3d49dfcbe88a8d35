import { expect, test } from 'vitest';
import { connect } from '../../src/core/client';
import { LOCALNET_ROLES } from '../../src/splice/ledger/localnet';
import { SCAN_ROUTES, VALIDATOR_ROUTES } from '../../src/splice/routes';
import { onRealCanton } from '../support/ledgers';
import { hasDars, needs, withDars } from '../support/outside';
import { readSpecifications, spliceSource } from './openapi';
import { exchanges, localNetToken, startSplice } from './support';
import { startServicesOn } from './beside-canton';
import { suite } from './route-suite';

withDars("Splice's routes [embedded]", () =>
  suite(async () => {
    const { endpoints, stop } = await startSplice();
    const tokens = { token: () => localNetToken('ledger-api-user') };
    const network = connect(endpoints, () => ({ tokens }));
    const stopAll = () => [network.close(), stop()];
    return { network, endpoints, roles: LOCALNET_ROLES, tokenOf: localNetToken, stop: stopAll };
  }),
);

withDars("Splice's routes", () =>
  onRealCanton('with names of their own', (network) => suite(() => startServicesOn(network()))),
);

needs(
  "SPLICE_SOURCE (Splice's repository) and CANTON_DARS",
  spliceSource && hasDars,
  "Splice's OpenAPI files",
  () => {
    test('describe every answer that the tests above got, from every route', () => {
      const { operationOf, faultsOf } = readSpecifications();
      expect(exchanges.flatMap(faultsOf)).toEqual([]);
      // Scan and its proxy share their handlers, so one of the two is enough.
      const handlerOf = (name: string) =>
        name.replace(/\/api\/scan\/v0|\/api\/validator\/v0\/scan-proxy/, '');
      const called = new Set(exchanges.map((each) => handlerOf(operationOf(each)!.name)));
      const served = [...VALIDATOR_ROUTES, ...SCAN_ROUTES].map(({ verb, path }) =>
        handlerOf(`${verb} ${path}`),
      );
      expect(served.filter((name) => !called.has(name) && !/(ready|live)z$/.test(name))).toEqual(
        [],
      );
    });
  },
);
