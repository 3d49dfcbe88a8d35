export { outcomeOf } from './command-outcome';
