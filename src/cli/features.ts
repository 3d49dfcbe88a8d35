// Each feature's `commands` declares, and loads at every start; its `actions` loads when one runs.
import * as completions from './completions/commands';
import * as contracts from './contracts/commands';
import * as damlProjects from './daml-projects/commands';
import * as debugAdapter from './debugger/commands';
import * as env from './env/commands';
import * as keys from './keys/commands';
import * as localnet from './localnet/commands';
import * as networks from './networks/commands';
import * as doctor from './networks/doctor/commands';
import * as logs from './networks/logs/commands';
import * as snapshots from './networks/snapshots/commands';
import * as oracle from './oracle/commands';
import * as packages from './packages/commands';
import * as parties from './parties/commands';
import * as pruning from './pruning/commands';
import * as reassignments from './reassignments/commands';
import * as repair from './repair/commands';
import * as replay from './replay/commands';
import * as scripts from './scripts/commands';
import * as signatures from './signatures/commands';
import * as simulator from './simulator/commands';
import * as timeline from './timeline/commands';
import * as transactions from './transactions/commands';
import * as users from './users/commands';
import * as tokens from './users/tokens/commands';
import * as wallet from './wallet/commands';
import * as workshop from './workshop/commands';
import { bind } from './shared/action';

export { program } from './shared/program';

bind(completions, () => import('./completions/actions'));
bind(damlProjects, () => import('./daml-projects/actions'));
bind(debugAdapter, () => import('./debugger/actions'));
bind(env, () => import('./env/actions'));
bind(keys, () => import('./keys/actions'));
bind(localnet, () => import('./localnet/actions'));
bind(networks, () => import('./networks/actions'));
bind(doctor, () => import('./networks/doctor/actions'));
bind(logs, () => import('./networks/logs/actions'));
bind(snapshots, () => import('./networks/snapshots/actions'));
bind(oracle, () => import('./oracle/actions'));
bind(packages, () => import('./packages/actions'));
bind(parties, () => import('./parties/actions'));
bind(pruning, () => import('./pruning/actions'));
bind(reassignments, () => import('./reassignments/actions'));
bind(repair, () => import('./repair/actions'));
bind(replay, () => import('./replay/actions'));
bind(signatures, () => import('./signatures/actions'));
bind(simulator, () => import('./simulator/actions'));
bind(timeline, () => import('./timeline/actions'));
bind(users, () => import('./users/actions'));
bind(tokens, () => import('./users/tokens/actions'));
bind(wallet, () => import('./wallet/actions'));
bind(workshop, () => import('./workshop/actions'));

bind({ test: scripts.test }, () => import('./scripts/test-action'));
bind({ script: scripts.script }, () => import('./scripts/script-action'));

const { skeleton, create, exercise, ...reading } = contracts;
bind(reading, () => import('./contracts/actions'));
bind({ skeleton, create, exercise }, () => import('./contracts/submit-actions'));

const { inspect, submit, show, ...prepared } = transactions;
bind({ inspect }, () => import('./transactions/inspect-action'));
bind({ submit, show }, () => import('./transactions/submit-actions'));
bind(prepared, () => import('./transactions/prepared-actions'));
