import * as api from '#proto/identity-providers';
import { implement, type Service } from '../api/service';
import {
  exists,
  invalid,
  invalidArgument,
  invalidField,
  missing,
  wrongState,
} from '../base/errors';
import type { Participant } from '../node/participant';
import * as validate from '../base/validate';
import { readMask } from './metadata';

type Config = api.IdentityProviderConfig;

/** Canton's limit. */
const MAX_PROVIDERS = 16;

const FIELDS = ['identity_provider_id', 'is_deactivated', 'issuer', 'jwks_url', 'audience'];

/** An empty id names the default provider, which is always there. */
export function checkIdentityProvider(node: Participant, id: string): void {
  if (id && !node.state.identityProviders.has(id)) {
    throw invalidArgument(`Provided identity_provider_id ${id} has not been found.`);
  }
}

const checkedId = (id: string): string =>
  validate.ledgerString(validate.required(id, 'identity_provider_id'), 'identity_provider_id');

function checkJwksUrl(url: string): void {
  if (/^(https?|file):/i.test(validate.required(url, 'jwks_url')) && URL.canParse(url)) return;
  throw invalidField('jwks_url', 'Malformed URL: give one that starts with https:, http: or file:');
}

const about = (id: string): { resources: [string, string][] } => ({
  resources: [['IDENTITY_PROVIDER_CONFIG', id]],
});

function providerNamed(node: Participant, id: string, operation: string): Config {
  const found = node.state.identityProviders.get(checkedId(id));
  if (found) return found;
  throw missing(
    'IDP_CONFIG_NOT_FOUND',
    `${operation} identity provider config failed for unknown identity provider id="${id}"`,
    about(id),
  );
}

/** A token's issuer says which provider it is from, so no two have the same. */
function save(node: Participant, config: Config): { identityProviderConfig: Config } {
  const { identityProviderId: id, issuer } = config;
  const others = [...node.state.identityProviders.values()].filter(
    (each) => each.identityProviderId !== id,
  );
  if (others.some((each) => each.issuer === issuer)) {
    throw exists(
      'IDP_CONFIG_ISSUER_ALREADY_EXISTS',
      `An identity provider with the issuer "${issuer}" already exists`,
      about(issuer),
    );
  }
  if (others.length >= MAX_PROVIDERS) {
    throw wrongState(
      'TOO_MANY_IDENTITY_PROVIDER_CONFIGS',
      `A participant has at most ${MAX_PROVIDERS} identity providers. Delete one first.`,
    );
  }
  node.ledger.commit({ kind: 'identityProvider', participant: node.name, id, config });
  return { identityProviderConfig: config };
}

function updated(node: Participant, request: api.UpdateIdentityProviderConfigRequest): Config {
  const given = validate.required(request.identityProviderConfig, 'identity_provider_config');
  const id = checkedId(given.identityProviderId);
  if (given.jwksUrl) checkJwksUrl(given.jwksUrl);
  const named = readMask(validate.required(request.updateMask, 'update_mask'), FIELDS, (reason) =>
    invalid(
      'INVALID_IDENTITY_PROVIDER_UPDATE_REQUEST',
      `Update operation for identity provider config '${id}' failed due to: ${reason}`,
      about(id),
    ),
  );
  const old = providerNamed(node, id, 'updating');
  return {
    ...old,
    isDeactivated: (named('is_deactivated') ? given : old).isDeactivated,
    audience: (named('audience') ? given : old).audience,
    issuer: (named('issuer') && given.issuer) || old.issuer,
    jwksUrl: (named('jwks_url') && given.jwksUrl) || old.jwksUrl,
  };
}

export const identityProviderService = (node: Participant): Service =>
  implement(api.IdentityProviderConfigService, {
    createIdentityProviderConfig({ identityProviderConfig }) {
      const config = validate.required(identityProviderConfig, 'identity_provider_config');
      const id = checkedId(config.identityProviderId);
      checkJwksUrl(config.jwksUrl);
      validate.required(config.issuer, 'issuer');
      if (!node.state.identityProviders.has(id)) return save(node, config);
      throw exists(
        'IDP_CONFIG_ALREADY_EXISTS',
        `The identity provider "${id}" already exists`,
        about(id),
      );
    },

    getIdentityProviderConfig: ({ identityProviderId }) => ({
      identityProviderConfig: providerNamed(node, identityProviderId, 'getting'),
    }),

    updateIdentityProviderConfig: (request) => save(node, updated(node, request)),

    listIdentityProviderConfigs: () => ({
      identityProviderConfigs: [...node.state.identityProviders.values()].sort((a, b) =>
        a.identityProviderId < b.identityProviderId ? -1 : 1,
      ),
    }),

    deleteIdentityProviderConfig({ identityProviderId: id }) {
      providerNamed(node, id, 'deleting');
      const { users, parties } = node.state;
      const members = [...[...users.values()].map(({ user }) => user), ...parties.values()];
      if (members.some(({ identityProviderId }) => identityProviderId === id)) {
        throw wrongState(
          'IDP_CONFIG_IN_USE',
          `The identity provider "${id}" still has users or parties. Move them to another first.`,
        );
      }
      node.ledger.commit({ kind: 'identityProvider', participant: node.name, id });
      return {};
    },
  });
