import { isDeepStrictEqual } from 'node:util';

const DOUBLE_CLICK_MS = 600;

/** The editor runs a command for each half of a double click. The second joins the first. */
export function oncePerClick<Args extends unknown[]>(
  run: (...args: Args) => Promise<unknown>,
): (...args: Args) => Promise<unknown> {
  let last: { args: Args; at: number; result: Promise<unknown> } | undefined;
  return (...args) => {
    const at = performance.now();
    if (last && at - last.at < DOUBLE_CLICK_MS && isDeepStrictEqual(last.args, args))
      return last.result;
    const result: Promise<unknown> = run(...args).finally(() => {
      if (last?.result === result) last = undefined;
    });
    last = { args, at, result };
    return result;
  };
}
