import { actions } from './actions';
import { arithmetic } from './arithmetic';
import { data } from './data';
import { keys } from './keys';
import { textAndCrypto } from './text-and-crypto';
import { upgrades } from './upgrades';

/** Those on packages built here, which need no outside file. */
export const BUILT_SCENARIOS = [arithmetic, textAndCrypto, data, actions, keys, upgrades];
