export { listen, LOOPBACK } from '../../core/base/listen';

/** A server of one API on one port. */
export interface Transport {
  listen(wish?: number): Promise<number>;
  close(): void;
}
