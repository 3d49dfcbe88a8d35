// The extension's commands, with their arguments. Both the extension and its pages call them.
import type { TestItem, Uri } from 'vscode';
import type { Json } from '../../src/daml/values/untyped';
import type { LogFilter } from '../../src/networks/logs/entries';
import type { ContractRow } from '../../src/workflows/contracts';

/** A row of the tree, or an object from another command. Without it, the network in use is meant. */
export interface NetworkTarget {
  network?: string;
}

export interface ParticipantTarget extends NetworkTarget {
  participant?: string;
}

/** The explorer passes the clicked file and the selection; other menus pass things of their own. */
type FileSelection = [clicked?: unknown, selected?: unknown];

/** What `canton.composeCommand` takes. */
export interface ComposeInput {
  /** `Module:Name` */
  template?: string;
  packageId?: string;
  packageName?: string;
  /** The path of the Daml file that declares it, whose project names the package. */
  sourceFile?: string;
  choice?: string;
  contractId?: string;
  participant?: string;
  actAs?: string[];
  /** The choice's argument, or without a choice the contract's fields. */
  argument?: Json;
}

export type Picked = Pick<ContractRow, 'contractId' | 'template' | 'synchronizerId' | 'summary'>;

/** Contracts that one panel hands to another. */
export interface Picks {
  participant?: string;
  contracts?: Picked[];
}

/** A test holds these ids equal to the manifest's. */
export interface Commands {
  // Networks
  'canton.startNetwork': [target?: NetworkTarget];
  'canton.startCoinNetwork': [target?: NetworkTarget];
  'canton.stopNetwork': [target?: NetworkTarget];
  'canton.resetNetwork': [target?: NetworkTarget];
  'canton.removeNetwork': [target?: NetworkTarget];
  'canton.selectNetwork': [target?: NetworkTarget];
  'canton.newNetwork': [target?: NetworkTarget];
  'canton.setRemoteToken': [target?: NetworkTarget];
  'canton.openConsole': [target?: NetworkTarget];
  'canton.showStorageReport': [target?: NetworkTarget];
  'canton.openProjectFile': [target?: NetworkTarget];
  'canton.showNetworkMenu': [target?: NetworkTarget];
  'canton.saveSnapshot': [target?: NetworkTarget];
  'canton.restoreSnapshot': [target?: NetworkTarget];
  'canton.deleteSnapshot': [target?: NetworkTarget];
  'canton.setClock': [target?: NetworkTarget];
  'canton.doctor': [target?: NetworkTarget];
  'canton.showLogs': [request?: NetworkTarget & LogFilter];
  'canton.filterLogs': [];
  'canton.refreshNetworks': [];
  'canton.copyValue': [row?: { value?: string }];

  // LocalNet
  'canton.attachLocalNet': [target?: ParticipantTarget];
  'canton.openWallet': [target?: ParticipantTarget];
  'canton.openScan': [target?: ParticipantTarget];
  'canton.tapCoin': [target?: ParticipantTarget];
  'canton.showCoin': [target?: ParticipantTarget];
  'canton.showLocalNetHealth': [target?: ParticipantTarget];

  // Packages
  'canton.showDars': FileSelection;
  'canton.inspectDar': FileSelection;
  'canton.compareDars': FileSelection;
  'canton.uploadDar': FileSelection;
  'canton.uploadSample': [];
  'canton.copyEnv': [];
  'canton.buildAndUpload': [];
  'canton.toggleUploadOnChange': [];
  'canton.bumpVersion': [wanted?: { name: string; to?: string }];

  // Parties and users
  'canton.onboardParty': [];
  'canton.showParties': [target?: { party?: string }];
  'canton.showKeys': [];
  'canton.showUsers': [];
  'canton.checkToken': [];
  'canton.serveJwks': [];
  'canton.signMessage': [];
  'canton.showOracleReports': [];

  // Transactions
  'canton.composeCommand': [input?: ComposeInput];
  'canton.inspectTransaction': [file?: Uri];
  'canton.reviewPrepared': [source?: { content: string; name: string; participant?: string }];
  'canton.showWallet': [];
  'canton.debug': [fileOrLaunchAttributes?: object];
  'canton.showCompletions': [input?: { participant?: string; party?: string; updateId?: string }];
  'canton.showTimeline': [input?: { updateId?: string }];

  // Scripts
  'canton.showScriptResult': [test?: TestItem];

  // Contracts
  'canton.showContracts': [
    input?: { participant?: string; viewAs?: string; contractId?: string; offset?: bigint },
  ];
  'canton.showReassignments': [input?: Picks];
  'canton.showRepair': [input?: Picks & { reassignmentId?: string }];
  'canton.showPruning': [];

  // The walkthrough
  'canton.openWalkthrough': [];
  'canton.newWorkshop': [];
  'canton.showCurl': [step?: string];
  'canton.showGrpcurl': [step?: string];
  'canton.walkthrough.read': [step?: string];
  'canton.walkthrough.beside': [command?: string];
  'canton.walkthrough.prepare': [];
  'canton.walkthrough.showTransaction': [];
  'canton.walkthrough.showCompletion': [];
  'canton.walkthrough.debug': [];
  'canton.walkthrough.debugTest': [];
  'canton.walkthrough.debugPayment': [];
}

export type CommandId = keyof Commands;

export type ArgumentOf<Id extends CommandId> = NonNullable<Commands[Id][0]>;

/** The commands whose argument has every field of `Target`. */
export type CommandOn<Target> = {
  [Id in CommandId]: keyof Target extends keyof ArgumentOf<Id>
    ? Commands[Id] extends []
      ? never
      : Id
    : never;
}[CommandId];
