import { describeError } from '../../core/base/errors';

export interface Finding {
  check: string;
  /** A `problem` keeps a network that is in question from starting; a `warning` may not. */
  verdict: 'ok' | 'warning' | 'problem';
  message: string;
  fix?: string;
  code?: string;
}

export const ok = (check: string, message: string): Finding => ({ check, verdict: 'ok', message });

export function warning(check: string, message: string, fix: string): Finding {
  return { check, verdict: 'warning', message, fix };
}

export function failed(check: string, error: unknown, needed: boolean): Finding {
  const { message, wayOut: fix, code } = describeError(error);
  return { check, verdict: needed ? 'problem' : 'warning', message, fix, code };
}

export const gibibytes = (bytes: number): string => `${(bytes / 2 ** 30).toFixed(1)} GiB`;
