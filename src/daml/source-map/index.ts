// Positions for DARs as the stock compiler makes them. See docs/debugging.md.
export type { Position, SourceFile } from './markers';
export { SourceMap } from './source-map';
