// A network with auth has a token issuer of its own. Its keys outlive a reset.
import { join } from 'node:path';
import * as z from 'zod/mini';
import { toHex, utf8 } from '../../core/base/bytes';
import type { CredentialsFor } from '../../core/client';
import { renewingTokens } from '../../core/client/tokens';
import {
  generateSigningKey,
  signToken,
  verifyingKeyOf,
  type SigningKey,
} from '../../core/crypto/tokens/jwt';
import { MAX_LIFETIME_SECONDS, type TokenPolicy } from '../../core/crypto/tokens/check';
import { WorkbenchError } from '../../core/base/errors';
import { PrivateFolder } from '../../core/base/private-folder';
import type { NetworkInstance } from '../kinds/common/kind';
import type { AuthSettings } from '../records/spec';
import { readGivenSecret } from './given-secret';

const FORMAT = 1;
const DEFAULT_AUDIENCE = 'https://canton.network.global';
const PRIVILEGED_AUDIENCE = 'canton-workbench-privileged';

/** Every participant has this user from its start. */
export const ADMIN_USER = 'participant_admin';

/** For a token that is put in an app's settings. */
const LASTING_SECONDS = 30 * 86_400;

const keySchema = z.union([
  z.object({ secret: z.string() }),
  z.object({ jwk: z.looseObject({ kty: z.string() }) }),
]) as z.ZodMiniType<SigningKey>;

export interface TokenRequest {
  user: string;
  /** It needs no user, and may do everything, on the Admin API too. */
  privileged?: boolean;
  lifetimeSeconds?: number;
  /** In place of the network's own, to see a refusal. */
  audience?: string;
  scope?: string;
}

export class Issuer {
  readonly policy: TokenPolicy & Required<Pick<TokenPolicy, 'key' | 'privilegedAudience'>>;

  constructor(
    readonly key: SigningKey,
    readonly settings: AuthSettings,
  ) {
    const { scope, audience = scope ? undefined : DEFAULT_AUDIENCE, leewaySeconds } = settings;
    const privilegedAudience = PRIVILEGED_AUDIENCE;
    const maxLifetime = settings.maxTokenLifetime;
    this.policy = {
      key: verifyingKeyOf(key),
      audience,
      scope,
      leewaySeconds,
      maxLifetime,
      privilegedAudience,
    };
  }

  /** `undefined` for a network without auth. The key is made at the first start. */
  static async of({
    spec,
    folder,
  }: Pick<NetworkInstance, 'spec' | 'folder'>): Promise<Issuer | undefined> {
    if (!spec.auth) return undefined;
    const secret = await readGivenSecret(folder);
    if (secret) return new Issuer({ secret }, spec.auth);
    const { algorithm = 'HS256' } = spec.auth;
    const keys = new PrivateFolder(join(folder, 'issuer'), FORMAT, keySchema);
    const id = toHex(utf8(algorithm));
    let key = await keys.read(id);
    if (!key) await keys.write(id, (key = await generateSigningKey(algorithm)));
    return new Issuer(key, spec.auth);
  }

  static async require(instance: Pick<NetworkInstance, 'spec' | 'folder'>): Promise<Issuer> {
    const issuer = await Issuer.of(instance);
    if (issuer) return issuer;
    throw new WorkbenchError(
      `${instance.spec.name} was not started here with auth, so it has no issuer.`,
      {
        code: 'NO_ISSUER',
        wayOut: 'Start a network with `up --auth`, or set "auth" in canton-workbench.json.',
      },
    );
  }

  /** Under the limit, in case the node's clock is a little behind, as in Docker's virtual machine. */
  private lifetimeUpTo(seconds: number): number {
    const { maxLifetime = MAX_LIFETIME_SECONDS } = this.policy;
    const limit = maxLifetime === 'unlimited' ? seconds : Math.min(seconds, maxLifetime);
    return limit - Math.min(30, Math.ceil(limit / 10));
  }

  mint(request: TokenRequest): Promise<string> {
    const { user, privileged, lifetimeSeconds = this.lifetimeUpTo(MAX_LIFETIME_SECONDS) } = request;
    const { audience, scope } = privileged
      ? { audience: this.policy.privilegedAudience, scope: undefined }
      : this.policy;
    const exp = Math.floor(Date.now() / 1000) + lifetimeSeconds;
    return signToken(this.key, {
      sub: user,
      aud: request.audience ?? audience,
      scope: request.scope ?? scope,
      exp,
    });
  }

  credentials(): CredentialsFor {
    const as = (privileged: boolean): ReturnType<CredentialsFor> => ({
      userId: ADMIN_USER,
      tokens: {
        ...renewingTokens(() => this.mint({ user: ADMIN_USER, privileged })),
        lasting: () =>
          this.mint({
            user: ADMIN_USER,
            privileged,
            lifetimeSeconds: this.lifetimeUpTo(LASTING_SECONDS),
          }),
      },
    });
    const [ledger, admin] = [as(false), this.settings.adminApi ? as(true) : undefined];
    return (_node, api) => (api === 'ledger' ? ledger : admin);
  }
}
