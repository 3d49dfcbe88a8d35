// Tokens and identity providers, on a network that asks for tokens.
import { exportJWK, generateKeyPair, SignJWT } from 'jose';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { afterAll, beforeAll, describe, test } from 'vitest';
import { Issuer } from '../../../src/networks/auth/issuer';
import { openSocket, readSocket, send } from '../../support/json-api';
import type { LedgerKind } from '../../support/ledgers';
import { needs } from '../../support/outside';
import { hasCanton, startPrivateCanton } from '../../support/private-canton';
import { expectAsRecorded } from './transcript';

const AUDIENCE = 'shop';

/** An issuer of tokens, with its JWKS on loopback. */
async function startProvider() {
  const [own, other] = [await generateKeyPair('RS256'), await generateKeyPair('RS256')];
  const keys = [{ ...(await exportJWK(own.publicKey)), kid: 'one', alg: 'RS256', use: 'sig' }];
  const server = createServer((_request, response) => response.end(JSON.stringify({ keys })));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const tokenOf = (sub: string, claims = {}, { privateKey } = own) =>
    new SignJWT({
      sub,
      iss: 'shop-issuer',
      aud: AUDIENCE,
      exp: Math.floor(Date.now() / 1000) + 280,
      ...claims,
    })
      .setProtectedHeader({ alg: 'RS256', kid: 'one' })
      .sign(privateKey);
  return {
    server,
    other,
    tokenOf,
    jwksUrl: `http://127.0.0.1:${(server.address() as AddressInfo).port}/jwks`,
  };
}

function suite(kind: LedgerKind) {
  let running, provider, base: string;
  beforeAll(async () => {
    provider = await startProvider();
    running = await startPrivateCanton({
      kind: kind === 'canton' ? 'local' : 'embedded',
      storage: 'memory',
      jsonApi: true,
      auth: {},
    });
    base = running.endpoints.participants[0].jsonApi;
  }, 600_000);
  afterAll(async () => {
    provider?.server.close();
    await running?.stop();
  });

  test('are judged as Canton judges them', { timeout: 600_000 }, async () => {
    const issuer = await Issuer.require(await running.manager.get(running.name));
    const ownToken = (user: string) => issuer.mint({ user });
    const admin = await ownToken('participant_admin');
    const answers = [];
    const step = async (name: string, token: string | undefined, call: string, body?, shown?) => {
      const answer = await send(
        base,
        call,
        body,
        token ? { authorization: `Bearer ${token}` } : {},
      );
      const { code, errorCategory, grpcCodeValue, context } = answer.body;
      const refusal = [code, errorCategory, grpcCodeValue, context?.ledger_api_error]
        .filter(Boolean)
        .join(' ');
      answers.push([
        name,
        `${answer.status} ${answer.status === 200 ? (shown?.(answer.body) ?? '') : refusal}`.trim(),
      ]);
      return answer.body;
    };
    const END = 'GET /v2/state/ledger-end';
    const right = (kind: string, party?: string) => ({ kind: { [kind]: { value: { party } } } });
    const ids = ({ users }) =>
      users
        .map(({ id }) => id)
        .filter((id) => id !== 'workbench')
        .join();
    const details = ({ partyDetails: [{ isLocal, identityProviderId }] }) =>
      `${isLocal} "${identityProviderId}"`;

    for (const [name, token] of Object.entries({
      'no token': undefined,
      'a bad token': 'x',
      'an unknown user': await ownToken('nobody'),
    })) {
      for (const call of ['GET /livez', 'GET /v2/version', 'GET /docs/asyncapi', END])
        await step(`${call} with ${name}`, token, call);
      await step(`a bad body with ${name}`, token, 'POST /v2/parties', '{');
    }
    await step('the caller', admin, 'GET /v2/authenticated-user', undefined, ({ user }) => user.id);
    const { party } = (await step('a party', admin, 'POST /v2/parties', { partyIdHint: 'alice' }))
      .partyDetails;
    await step('a reader', admin, 'POST /v2/users', {
      user: { id: 'reader' },
      rights: [right('CanReadAs', party)],
    });
    const reader = await ownToken('reader');
    await step('a reader lists users', reader, 'GET /v2/users');
    await step('a reader gets its party', reader, `GET /v2/parties/${party}`);
    await step('a reader gets another party', reader, `GET /v2/parties/x${party}`);

    const request = { activeAtOffset: 1, eventFormat: { filtersByParty: { [party]: {} } } };
    for (const [name, protocols] of Object.entries({
      'its token first': [`jwt.token.${reader}`, 'daml.ws.auth'],
      'its token last': ['daml.ws.auth', `jwt.token.${reader}`],
      'no token': ['daml.ws.auth'],
      'a bad token': ['jwt.token.x', 'daml.ws.auth'],
    })) {
      const outcome = await readSocket(base, '/v2/state/active-contracts', request, protocols).then(
        (messages) =>
          messages.map(({ code, grpcCodeValue }) => `${code} ${grpcCodeValue}`).join() || 'served',
        (error) => error.message,
      );
      answers.push([`a socket with ${name}`, outcome]);
    }
    const { socket, messages, closed } = await openSocket(
      base,
      '/v2/state/active-contracts',
      undefined,
      { authorization: `Bearer ${reader}` },
    );
    socket.send(JSON.stringify(request));
    answers.push(['a socket with a header', `${await closed} ${messages.length}`]);

    const config = {
      identityProviderId: 'shop',
      issuer: 'shop-issuer',
      jwksUrl: provider.jwksUrl,
      audience: AUDIENCE,
    };
    const add = (name: string, more, token = admin) =>
      step(name, token, 'POST /v2/idps', { identityProviderConfig: { ...config, ...more } });
    const change = (name: string, paths: string[], more = {}) =>
      step(
        name,
        admin,
        'PATCH /v2/idps/other',
        { identityProviderConfig: { identityProviderId: 'other', ...more }, updateMask: { paths } },
        ({ identityProviderConfig: { jwksUrl: _url, ...rest } }) => JSON.stringify(rest),
      );
    await add('a reader adds a provider', {}, reader);
    await add('a provider', {});
    await add('the same id', { issuer: 'x' });
    await add('the same issuer', { identityProviderId: 'x' });
    for (const field of ['identityProviderId', 'issuer', 'jwksUrl'])
      await add(`no ${field}`, { [field]: '' });
    await add('a bad id', { identityProviderId: 'é' });
    await add('a bad URL', { jwksUrl: 'x' });
    await add('another provider', { identityProviderId: 'other', issuer: 'other' });
    await change('change it', ['is_deactivated', 'audience', 'issuer'], { isDeactivated: true });
    await change('change it to a taken issuer', ['issuer'], { issuer: config.issuer });
    await change('change nothing', []);
    await change('change an unknown field', ['x']);

    const user = (id: string, identityProviderId = 'shop') => ({ id, identityProviderId });
    await step('a user of no provider', admin, 'POST /v2/users', { user: user('x', 'none') });
    await step("the provider's administrator", admin, 'POST /v2/users', {
      user: user('boss'),
      rights: [right('IdentityProviderAdmin')],
    });
    await step('the same user elsewhere', admin, 'POST /v2/users', { user: user('boss', '') });
    await step("the participant's users", admin, 'GET /v2/users', undefined, ids);
    await step('the user, with no provider named', admin, 'GET /v2/users/boss');
    await step(
      'the user, with its provider',
      admin,
      'GET /v2/users/boss?identity-provider-id=shop',
    );

    const boss = await provider.tokenOf('boss');
    await step(
      "the provider's token",
      boss,
      'GET /v2/authenticated-user',
      undefined,
      ({ user }) => user.identityProviderId,
    );
    await step('for another audience', await provider.tokenOf('boss', { aud: 'x' }), END);
    await step('with another key', await provider.tokenOf('boss', {}, provider.other), END);
    await step('that lives long', await provider.tokenOf('boss', { exp: 4_000_000_000 }), END);
    await step('of a deactivated provider', await provider.tokenOf('boss', { iss: 'other' }), END);
    await step("for the participant's user", await provider.tokenOf('participant_admin'), END);
    await step("the participant's token for its user", await ownToken('boss'), END);
    const bob = (
      await step(
        'it makes a party',
        boss,
        'POST /v2/parties',
        { partyIdHint: 'bob' },
        (body) => body.partyDetails.identityProviderId,
      )
    ).partyDetails.party;
    await step('it makes a user', boss, 'POST /v2/users', {
      user: { id: 'clerk' },
      rights: [right('CanActAs', bob)],
    });
    await step('it makes one elsewhere', boss, 'POST /v2/users', { user: user('x', 'other') });
    const grant = (name: string, granted) =>
      step(name, boss, 'POST /v2/users/clerk/rights', { userId: 'clerk', rights: [granted] });
    await grant("it grants another's party", right('CanActAs', party));
    await grant("it grants execution as another's party", right('CanExecuteAs', party));
    await grant('it grants administration', right('ParticipantAdmin'));
    await grant('it grants any party', right('CanReadAsAnyParty'));
    await step('it lists its users', boss, 'GET /v2/users', undefined, ids);
    await step("it deletes another's user", boss, 'DELETE /v2/users/reader');
    await step('it lists providers', boss, 'GET /v2/idps');
    await step('it sees its party', boss, `GET /v2/parties/${bob}`, undefined, details);
    await step("it sees another's party", boss, `GET /v2/parties/${party}`, undefined, details);
    await step(
      "the participant sees the provider's party",
      admin,
      `GET /v2/parties/${bob}`,
      undefined,
      details,
    );
    await step("it annotates another's party", boss, `PATCH /v2/parties/${party}`, {
      partyDetails: { party },
      updateMask: { paths: ['local_metadata'] },
    });
    const move = (name: string, token: string, source: string) =>
      step(name, token, 'PATCH /v2/users/reader/identity-provider-id', {
        userId: 'reader',
        sourceIdentityProviderId: source,
        targetIdentityProviderId: 'shop',
      });
    await move('it takes a user', boss, '');
    await move('a user is moved from the wrong provider', admin, 'other');
    await move('a user is moved', admin, '');
    await step('the moved user', await provider.tokenOf('reader'), END);
    await step('a provider with users is deleted', admin, 'DELETE /v2/idps/shop');
    await step('a provider with none is deleted', admin, 'DELETE /v2/idps/other');
    expectAsRecorded('tokens.txt', kind, answers, {
      'a provider with users is deleted': '400 IDP_CONFIG_IN_USE 9 9',
    });
  });
}

describe('tokens on the JSON API [embedded]', () => suite('embedded'));
needs('CANTON_HOME (real Canton)', hasCanton, 'tokens on the JSON API [canton]', () =>
  suite('canton'),
);
