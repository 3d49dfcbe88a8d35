import type { OracleProtocol } from '../../../webview/oracle/protocol';
import { toHex } from '../../core/base/bytes';
import * as oracle from '../../workflows/oracle';
import { hostOf } from '../../workflows/parties';
import type { Handlers, Panel } from '../workbench/panel';
import type { Workbench } from '../workbench/workbench';

export default function oraclePanel(
  _panel: Panel<OracleProtocol>,
  workbench: Workbench,
): Handlers<OracleProtocol> {
  return {
    async check({ report, oracles }, task) {
      const bytes = oracle.readReport(report);
      if (oracles === 'none') return oracle.checkReport(bytes);
      if (oracles === 'local') return oracle.checkReport(bytes, oracle.localOracles());
      if ('signers' in oracles) return oracle.checkReport(bytes, oracles);
      const parties = oracles.party ? [oracles.party] : [];
      const participant = await hostOf(await workbench.network(), parties, undefined, task);
      return oracle.checkOnLedger(participant, bytes, { ...task, ...oracles });
    },
    async command({ report, sender, configCid }, task) {
      const participant = await hostOf(await workbench.network(), [sender], undefined, task);
      const bytes = oracle.readReport(report);
      const command = await oracle.verifyCommand(participant, bytes, sender, {
        ...task,
        configCid,
      });
      return { ...command, participant: participant.name };
    },
    sign: async (quote) => ({
      report: toHex(oracle.signQuote(quote)),
      config: oracle.localOracles(),
    }),
  };
}
