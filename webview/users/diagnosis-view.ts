import type { Finding } from '../../src/core/crypto/tokens/check';
import type { TokenDiagnosis } from '../../src/workflows/users';
import {
  badge,
  codeView,
  html,
  notice,
  section,
  table,
  traceView,
  type Content,
  type Tone,
} from '../shared';

const TONES: Record<Finding['outcome'], Tone> = {
  passed: 'success',
  failed: 'error',
  unknown: 'neutral',
};

export function diagnosisView({
  accepted,
  summary,
  findings,
  traceId,
  logLines,
}: TokenDiagnosis): Content {
  const checks = table<Finding>(
    'Checks',
    [
      { title: 'Check', cell: ({ check }) => check },
      { title: 'Outcome', cell: ({ outcome }) => badge(outcome, TONES[outcome]) },
      { title: 'Finding', cell: ({ message }) => message },
    ],
    findings,
  );
  const log = logLines?.length ? codeView(logLines.join('\n'), 'log lines') : '';
  return html`${notice(accepted ? 'success' : 'error', summary)} ${section('Checks', checks)}
  ${traceId && section("The node's log", html`${traceView(traceId)} ${log}`)}`;
}
