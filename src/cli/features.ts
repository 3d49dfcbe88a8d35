// Each feature's `commands` declares, and loads at every start; its `actions` loads when one runs.
import { commandGroups } from './command-groups';
import { bind } from './shared/action';
import './shared/groups';
import { program } from './shared/program';
import * as users from './users/commands';

export { program };

bind(users, () => import('./users/actions'));

for (const register of commandGroups) register(program as never);
