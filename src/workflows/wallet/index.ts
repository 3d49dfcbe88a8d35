export { AMOUNT_RULE, balances, coinText, isAmount, tap, Wallet } from './wallet';
