export * from './channel';
export * from './network';
export * from './pages';
export * from './resume';
