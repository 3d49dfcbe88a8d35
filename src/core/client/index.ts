export * from './channel';
export * from './lost-reply';
export * from './network';
export * from './pages';
export * from './resume';
export * from './rpc-error';
