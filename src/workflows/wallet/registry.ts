// A token registry's routes, which tell a wallet what a choice needs beside its own arguments.
import * as z from 'zod/mini';
import { inputError, WorkbenchError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { shortId } from '../../core/canton/ids';
import type { Participant } from '../../core/client';
import { ValidatorClient, validatorOf } from '../../core/client/validator';

const choiceContext = z.object({
  choiceContextData: z.unknown(),
  disclosedContracts: z.array(
    z.object({ contractId: z.string(), createdEventBlob: z.string(), synchronizerId: z.string() }),
  ),
});
const factory = z.object({ factoryId: z.string(), choiceContext });
const info = z.object({ adminId: z.string() });

export type ChoiceContext = z.infer<typeof choiceContext>;

export const hasValidator = ({ network, name }: Participant): boolean =>
  network.endpoints.participants.some((each) => each.name === name && each.validatorApi);

export function validatorAt(participant: Participant): ValidatorClient {
  if (hasValidator(participant)) return validatorOf(participant.network, participant);
  throw new WorkbenchError(`${participant.name} has no validator, which Canton Coin needs.`, {
    code: 'NO_VALIDATOR_API',
    wayOut:
      "Start a network with `up --splice`, or add validatorApi to the participant's settings.",
  });
}

export async function validatorParty(participant: Participant, { signal }: Task): Promise<string> {
  const user = z.object({ party_id: z.string() });
  return (await validatorAt(participant).call('/v0/validator-user', undefined, user, { signal }))
    .party_id;
}

export class Registry {
  private constructor(
    private readonly client: ValidatorClient,
    private readonly root: string,
  ) {}

  /** The one at `url`, which gets no token; else Canton Coin's, through the participant's validator. */
  static of(participant: Participant, url?: string): Registry {
    if (url === undefined) return new Registry(validatorAt(participant), '/v0/scan-proxy/registry');
    if (!/^https?:\/\/[^/]/.test(url))
      throw inputError(`"${url.slice(0, 80)}" is not an address.`, 'Begin it with https://.');
    return new Registry(
      new ValidatorClient(`${url.replace(/(\/registry)?\/*$/, '')}/registry`),
      '',
    );
  }

  async admin({ signal }: Task): Promise<string> {
    return (await this.client.call(`${this.root}/metadata/v1/info`, undefined, info, { signal }))
      .adminId;
  }

  async requireAdmin(admin: string, task: Task): Promise<void> {
    if ((await this.admin(task)) === admin) return;
    throw inputError(
      `This instrument is issued by ${shortId(admin)}, which has a registry of its own.`,
      "In the terminal, give that registry's address with --registry.",
    );
  }

  transferFactory(choiceArguments: object, { signal }: Task): Promise<z.infer<typeof factory>> {
    const path = `${this.root}/transfer-instruction/v1/transfer-factory`;
    return this.client.call(path, { choiceArguments, excludeDebugFields: true }, factory, {
      signal,
    });
  }

  answerContext(offerId: string, answer: string, { signal }: Task): Promise<ChoiceContext> {
    const path = `${this.root}/transfer-instruction/v1/${offerId}/choice-contexts/${answer}`;
    return this.client.call(path, { meta: {} }, choiceContext, { signal });
  }
}
