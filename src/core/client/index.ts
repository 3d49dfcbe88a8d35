export * from './channel';
export * from '../canton/lost-reply';
export * from './network';
export * from './pages';
export * from './resume';
export * from '../canton/rpc-error';
