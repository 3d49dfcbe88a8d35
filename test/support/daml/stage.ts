// Sends commands that name parties `@Alice` and contracts `#0`, and answers in the same terms.
import { createHash, randomUUID } from 'node:crypto';
import { fromJson, toJson } from '@bufbuild/protobuf';
import { CommandSchema, EventSchema } from '#proto/ledger';
import type { Dar } from '../../../src/daml/dar/read-dar';
import type { Backend, Submission } from './backend';
import type { Json, Outcome } from './transcript';

export const PARTIES = ['@Alice', '@Bob', '@Carol'];

export interface Step {
  actAs: string[];
  /** Everyone, unless said. */
  readAs?: string[];
  /** As JSON: one, or several for one transaction. */
  command: Json;
  disclose?: string[];
  /** Package ids. */
  prefer?: string[];
}

export class Stage<B extends Backend = Backend> {
  private readonly ids = new Map<string, string>();
  private readonly aliases = new Map<string, string>();
  private readonly packageNames = new Map<string, string>();
  private contractCount = 0;

  private constructor(readonly backend: B) {}

  /** With three new parties, whose ids sort as their names do. */
  static async open<B extends Backend>(backend: B, ...dars: Dar[]) {
    const stage = new Stage(backend);
    for (const dar of dars) await stage.upload(dar);
    const suffix = randomUUID().slice(0, 6);
    for (const alias of PARTIES)
      stage.name(await backend.allocate(`${alias.slice(1)}-${suffix}`), alias);
    return stage;
  }

  async upload(dar: Dar) {
    await this.backend.upload(dar);
    for (const { id, name, version } of dar.packages.values()) {
      this.packageNames.set(id, `${name.replace(/-[0-9a-f]{8}$/, '')}-${version}`);
    }
  }

  private name(id: string, alias: string) {
    this.ids.set(alias, id);
    this.aliases.set(id, alias);
  }

  /** The id of a party or contract; anything else is left as it is. */
  idOf = (alias: string) => this.ids.get(alias) ?? alias;
  aliasOf = (id: string) => this.aliases.get(id) ?? id;
  packageName = (packageId: string) => this.packageNames.get(packageId) ?? packageId;

  submission({ actAs, readAs = PARTIES, command, disclose = [], prefer = [] }: Step): Submission {
    const commands = JSON.parse(JSON.stringify([command].flat()), (key, value) =>
      key === 'party' || key === 'contractId' ? this.idOf(value) : value,
    );
    return {
      commands: commands.map((json: Json) =>
        fromJson(CommandSchema, json, { recursionLimit: 1000 }),
      ),
      actAs: actAs.map(this.idOf),
      readAs: readAs.map(this.idOf),
      watchers: PARTIES.map(this.idOf),
      disclose: disclose.map(this.idOf),
      prefer,
    };
  }

  async send(step: Step): Promise<Outcome> {
    const answer = await this.backend.submit(this.submission(step));
    if ('refusal' in answer) {
      const { status, errorId, nodeMessage: message, metadata, resources } = answer.refusal;
      for (const resource of resources) {
        if (!/CONTRACT_(KEY|ARG)$/.test(resource.type) || resource.name === 'NULL') continue;
        // An encoded value holds this ledger's party ids.
        const encoded = this.aliased(Buffer.from(resource.name, 'base64').toString('latin1'));
        resource.name = createHash('sha256').update(encoded).digest('hex').slice(0, 8);
      }
      // Canton hides the cause of an internal error, and ours may tell it.
      const error = status === 'INTERNAL' ? undefined : errorId;
      return this.aliased({
        status,
        error,
        errorId: metadata.error_id,
        message,
        metadata,
        resources,
      });
    }
    for (const { event } of answer.events) {
      if (event.case === 'created') this.name(event.value.contractId, `#${this.contractCount++}`);
    }
    return this.aliased({ events: answer.events.map((event) => toJson(EventSchema, event)) });
  }

  private aliased<T>(json: T): T {
    const ids = /(?:Alice|Bob|Carol)-\w{6}::\w{68}|\b00[0-9a-f]{64,}/g;
    return JSON.parse(JSON.stringify(json).replace(ids, this.aliasOf));
  }
}
