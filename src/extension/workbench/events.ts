import * as vscode from 'vscode';

/** Things that have really happened. The ledger's signal tells of them, and the walkthrough ticks. */
export interface WorkbenchEvents {
  networkStarted: { name: string };
  /** The parties, users and DARs of canton-workbench.json are on the network. */
  projectApplied: void;
  darUploaded: { mainPackageId: string };
  /** A package was vetted or unvetted, or a Daml project was built or changed. */
  packagesChanged: void;
  /** An external party is in force, or its keys have changed. */
  partyOnboarded: { party: string };
  localPartyAllocated: void;
  /** One of the network's participants has agreed to host a party. */
  hostingApproved: void;
  transactionPrepared: void;
  transactionInspected: void;
  transactionSigned: void;
  /** A command sent from the editor has committed. */
  transactionCommitted: { updateId: string; participant: string };
  coinNetworkStarted: void;
  coinTapped: void;
  /** A local party has paid or made an offer in the Wallet panel. */
  tokenPaid: { updateId: string; participant: string };
  completionOpened: void;
  viewedAsParty: { party: string };
  debuggerStopped: { reason: string };
  scriptStopped: void;
  pruned: void;
}

export class EventBus {
  private readonly emitter = new vscode.EventEmitter<{ name: string; payload: unknown }>();

  /** Also sets the context key `canton.happened.NAME`, for `when` clauses and walkthrough steps. */
  emit<Name extends keyof WorkbenchEvents>(
    name: Name,
    ...[payload]: WorkbenchEvents[Name] extends void ? [] : [WorkbenchEvents[Name]]
  ): void {
    void vscode.commands.executeCommand('setContext', `canton.happened.${name}`, true);
    this.emitter.fire({ name, payload });
  }

  on<Name extends keyof WorkbenchEvents>(
    name: Name,
    listener: (payload: WorkbenchEvents[Name]) => unknown,
  ): vscode.Disposable {
    return this.emitter.event((event) => {
      if (event.name === name) listener(event.payload as WorkbenchEvents[Name]);
    });
  }
}
