import type { Finding } from '../../src/networks/doctor/finding';

/** With a network, only what that one needs is checked. */
export interface Scope {
  network?: string;
}

export interface DoctorProtocol {
  requests: {
    examine(scope: Scope): Finding[];
    copyReport(findings: Finding[]): void;
  };
  input: Scope;
}
