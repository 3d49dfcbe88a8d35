export { committedMoves } from './committed';
export type { TokenMove } from './moves';
export { preparedMoves } from './prepared';
export { fieldsOf, readInstrument, readTransfer, type Instrument, type Transfer } from './values';
export { amountInWords, moveInWords } from './wording';
