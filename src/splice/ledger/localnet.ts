// The names and ports of Splice LocalNet, which apps that were written for it rely on.

/** One validator, and the participant that it runs on. */
export interface Role {
  participant: string;
  /** Of the validator's own party. */
  partyHint: string;
  /** The participant's administrator, who operates the validator. */
  operator: string;
  /** Signs in to the wallet of the validator's party. */
  walletUser: string;
}

export interface Roles {
  /** The last one is the super validator: it hosts the DSO, and Scan is served beside it. */
  validators: Role[];
  dsoHint: string;
}

const role = (participant: string, partyHint: string): Role => ({
  participant,
  partyHint,
  operator: 'ledger-api-user',
  walletUser: participant,
});

export const LOCALNET_ROLES: Roles = {
  validators: [
    role('app-user', 'app_user_localnet-localparty-1'),
    role('app-provider', 'app_provider_localnet-localparty-1'),
    role('sv', 'sv'),
  ],
  dsoHint: 'DSO',
};

export const LOCALNET_PARTICIPANTS = LOCALNET_ROLES.validators.map((each) => each.participant);

export const LOCALNET_SYNCHRONIZER = { name: 'global-domain', alias: 'global' };

/** Both are public: they are in LocalNet's own files, and in every app's settings for it. */
export const LOCALNET_AUTH = { secret: 'unsafe', audience: 'https://canton.network.global' };

/** `gateway` stands where LocalNet has nginx. */
const PORT_ENDINGS = { ledger: 901, admin: 902, json: 975, validator: 903, gateway: 0 };

/** By listener, such as `sv/json`. app-user has the 2000s, app-provider the 3000s, sv the 4000s. */
export const LOCALNET_PORTS: Record<string, number> = Object.fromEntries(
  LOCALNET_PARTICIPANTS.flatMap((participant, at) =>
    Object.entries(PORT_ENDINGS).map(([api, ending]) => [
      `${participant}/${api}`,
      (at + 2) * 1000 + ending,
    ]),
  ),
);
