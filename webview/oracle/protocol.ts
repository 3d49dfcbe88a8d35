import type {
  LedgerCheck,
  OracleSet,
  Quote,
  ReportView,
  VerifyCommand,
} from '../../src/workflows/oracle';

export type Oracles = 'none' | 'local' | OracleSet | { party?: string; configCid?: string };

export type Checked = ReportView & Partial<LedgerCheck>;

export interface OracleProtocol {
  requests: {
    check(p: { report: string; oracles: Oracles }): Checked;
    command(p: {
      report: string;
      sender: string;
      configCid?: string;
    }): VerifyCommand & { participant: string };
    /** The report in hex, and the oracles that signed it. */
    sign(p: Quote): { report: string; config: OracleSet };
  };
}
