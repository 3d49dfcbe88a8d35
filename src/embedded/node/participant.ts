import { openDar, type DarFile } from '../../daml/dar/read-dar';
import type { PackageResolver } from '../../daml/lf/ast';
import { SourceMap } from '../../daml/source-map';
import { logicalId } from '../../core/canton/ids';
import type { Sequencer } from './sequencer';
import { RefusedRequests } from './refused-requests';
import { CommandTracker } from './tracker';
import { Tail } from './tail';
import { type Ledger } from './ledger';
import type { PackageInfo, ParticipantState, SynchronizerState } from '../state/model';

/** One participant's view of the ledger, which its services share. */
export class Participant {
  readonly tracker = new CommandTracker(() => this.ledger.recordTime());
  readonly refused = new RefusedRequests(() => this.ledger.recordTime());
  readonly tail = new Tail(this);

  /** Only those that were uploaded to this participant. */
  readonly packages: PackageResolver = {
    get: (id) => (this.state.packages.has(id) ? this.ledger.packageFiles.load(id) : undefined),
  };

  private mapped?: { dars: string; sourceMap: SourceMap };

  constructor(
    readonly name: string,
    readonly ledger: Ledger,
    readonly sequencer: Sequencer,
  ) {}

  /** A revert replaces it, so it is not kept across an `await`. */
  get state(): ParticipantState {
    return this.ledger.state.participants.get(this.name)!;
  }

  get id(): string {
    return this.state.id;
  }

  /** Its packages with source positions, for stack traces. It is made anew when its DARs change. */
  get sourceMap(): SourceMap {
    const dars = [...this.state.dars.keys()].join();
    if (this.mapped?.dars !== dars) {
      const opened = new Map<string, DarFile>();
      const sourceMap = new SourceMap(this.packages, (id, moduleName) => {
        if (!this.state.dars.has(id)) return undefined;
        if (!opened.has(id)) opened.set(id, openDar(this.ledger.packageFiles.dar(id)));
        return opened.get(id)!.sourceOf(moduleName);
      });
      this.mapped = { dars, sourceMap };
    }
    return this.mapped.sourceMap;
  }

  packageInfos(): PackageInfo[] {
    return [...this.state.packages.keys()].map((id) => this.ledger.state.packages.get(id)!);
  }

  /** The synchronizers that it is connected to now. */
  connections(): SynchronizerState[] {
    const { disconnected } = this.state;
    return [...this.ledger.state.synchronizers.values()].filter(({ id }) => !disconnected.has(id));
  }

  connection(logicalOrPhysicalId: string): SynchronizerState | undefined {
    const id = logicalId(logicalOrPhysicalId);
    return this.state.disconnected.has(id) ? undefined : this.ledger.state.synchronizers.get(id);
  }
}
