// The help lines of arguments that several commands take.
export const NETWORK = 'the network; optional while one runs';
export const PARTY = "a party's name or id";
export const CONTRACT = 'a contract id, or its start';
export const CONTRACTS = 'contract ids, or their starts';
export const REASSIGNMENT = 'an id from `reassign list`, or its start';
export const COMMANDS = 'a JSON file of Ledger API commands; - is standard input';
