// A Splice validator's HTTP API (validator-internal.yaml).
import * as z from 'zod/mini';
import { isCancellation, messageOf, systemCode, WorkbenchError } from '../base/errors';
import type { CallOptions, TokenSource } from './channel';
import { CHECK_FIRST, OUTCOME_UNKNOWN, StoppedWaiting } from '../canton/lost-reply';
import type { Network, Participant } from './network';

const TIMEOUT_MS = 120_000;

/** What a request fails with after it has left. */
const BROKEN_OFF = ['UND_ERR_SOCKET', 'ECONNRESET', 'EPIPE'];

const generated = z.object({
  party_id: z.string(),
  topology_txs: z.array(z.object({ topology_tx: z.string(), hash: z.string() })),
});

const submitted = z.object({ party_id: z.string() });

export class ValidatorClient {
  private readonly base: string;

  /** `url` is like `http://localhost:3903/api/validator`; a bare origin gets that path. */
  constructor(
    url: string,
    private readonly tokens?: TokenSource,
  ) {
    const trimmed = url.replace(/\/+$/, '');
    this.base = /^https?:\/\/[^/]+$/.test(trimmed) ? `${trimmed}/api/validator` : trimmed;
  }

  /** `public_key` is the hex of a raw Ed25519 key. Transactions come in base64, hashes in hex. */
  generateTopology(
    request: { party_hint: string; public_key: string },
    options?: CallOptions,
  ): Promise<z.infer<typeof generated>> {
    return this.call('/v0/admin/external-party/topology/generate', request, generated, options);
  }

  /** Returns before the party is in force. */
  submitTopology(
    request: {
      public_key: string;
      signed_topology_txs: { topology_tx: string; signed_hash: string }[];
    },
    options?: CallOptions,
  ): Promise<z.infer<typeof submitted>> {
    return this.call('/v0/admin/external-party/topology/submit', request, submitted, {
      ...options,
      changes: true,
    });
  }

  /** A POST, or a GET where there is no body. */
  async call<Answer>(
    path: string,
    body: object | undefined,
    answer: z.ZodMiniType<Answer>,
    { signal, timeoutMs = TIMEOUT_MS, changes }: CallOptions & { changes?: boolean } = {},
  ): Promise<Answer> {
    const token = (await this.tokens?.token())?.replace(/[^!-~]/g, '');
    signal?.throwIfAborted();
    let status: number;
    let text: string;
    try {
      const response = await fetch(`${this.base}${path}`, {
        method: body ? 'POST' : 'GET',
        headers: {
          'content-type': 'application/json',
          ...(token && { authorization: `Bearer ${token}` }),
        },
        body: body && JSON.stringify(body),
        // The token is for this address alone.
        redirect: 'error',
        signal: AbortSignal.any([AbortSignal.timeout(timeoutMs), ...(signal ? [signal] : [])]),
      });
      [status, text] = [response.status, await response.text()];
    } catch (error) {
      if (isCancellation(error)) throw changes ? StoppedWaiting.for('the request') : error;
      const { cause = error, name } = error as Error;
      const reason = messageOf(cause);
      if (changes && (name === 'TimeoutError' || BROKEN_OFF.includes(systemCode(cause) ?? ''))) {
        throw this.unanswered(reason);
      }
      throw new WorkbenchError(`The validator at ${this.base} cannot be reached: ${reason}.`, {
        code: 'VALIDATOR_UNREACHABLE',
        wayOut: 'Check its address, and that it runs.',
      });
    }
    // A gateway answers so in the validator's place.
    if (changes && [502, 504].includes(status)) throw this.unanswered(`HTTP ${status}`);
    const json = tryJson(text);
    if (status !== 200) throw refusal(status, json);
    const parsed = answer.safeParse(json);
    if (parsed.success) return parsed.data;
    throw new WorkbenchError(`${this.base} did not answer as a validator does.`, {
      wayOut: 'Its address usually ends in /api/validator.',
    });
  }

  private unanswered(reason: string): WorkbenchError {
    return new WorkbenchError(
      `The request was sent to ${this.base}, and no answer came (${reason}), so the outcome is unknown.`,
      { code: OUTCOME_UNKNOWN, wayOut: CHECK_FIRST },
    );
  }
}

function tryJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

const WAYS_OUT: Record<number, string> = {
  401: 'Give the network a token that the validator accepts.',
  403: "This needs the token of the validator's operator.",
  404: "Check the validator's address and version.",
  501: 'This validator does not offer it. Use the Ledger API.',
};

function refusal(status: number, json: unknown): WorkbenchError {
  const said = (json as { error?: unknown } | undefined)?.error;
  const reason = typeof said === 'string' ? `: ${said.slice(0, 1000)}` : '.';
  return new WorkbenchError(`The validator refused with HTTP ${status}${reason}`, {
    code: `HTTP_${status}`,
    wayOut: WAYS_OUT[status],
  });
}

/** The validator that runs this participant. It takes the Ledger API's tokens. */
export function validatorOf(network: Network, participant: Participant): ValidatorClient {
  const url = network.endpoints.participants.find((p) => p.name === participant.name)?.validatorApi;
  if (url) return new ValidatorClient(url, participant.ledger.credentials.tokens);
  throw new WorkbenchError(`${participant.name} has no validator API.`, {
    code: 'NO_VALIDATOR_API',
    wayOut: "Use another route, or add validatorApi to the participant's settings.",
  });
}
