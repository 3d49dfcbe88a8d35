export * from './clock';
export * from './hold';
