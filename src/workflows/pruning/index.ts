export * from './mediator';
export * from './orderer';
export * from './overview';
export * from './participant';
export * from './schedules';
export * from './sequencer';
