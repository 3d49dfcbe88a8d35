export * from '../commands/prepared-document';
export * from './execute';
export * from './inspect';
export * from './inspect-on';
export type * from './inspection';
export * from './prepare';
export * from './sign';
export * from './verdict';
