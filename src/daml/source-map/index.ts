// Positions for DARs as the stock compiler makes them. See docs/debugging.md.
export type { StackFrame } from '../trace/call-stack';
export type { Position, SourceFile } from './markers';
export { MAX_STEPS, Recording } from '../trace/recording';
export { SourceMap } from './source-map';
export { damlStackOf, stackLines, stackText, withPackages, type StackLine } from '../trace/stack-trace';
