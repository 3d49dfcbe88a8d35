export { AMOUNT_RULE, isAmount, signedAmount } from './amounts';
