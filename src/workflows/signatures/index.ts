export * from './challenge';
export * from './signed-message';
