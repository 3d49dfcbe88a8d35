// What Daml's `debug` and `trace` print, within a bound that all commands share.
import { log } from '../base/log';

/** Each command may always print this much. Sizes count characters, with the rest of the line. */
const OWN_SIZE = 32 * 1024;
/** Past that, all commands together may print this much in a minute. */
const SHARED_SIZE = 1024 * 1024;
const PERIOD_MS = 60_000;
const LINE_OVERHEAD = 160;
const MAX_LINE = 16 * 1024;

const shared = { left: 0, until: 0 };

function takeShared(size: number): boolean {
  const now = performance.now();
  if (now >= shared.until) Object.assign(shared, { left: SHARED_SIZE, until: now + PERIOD_MS });
  return (shared.left -= size) >= 0;
}

/** The trace of one command. */
export class TraceLog {
  private size = 0;
  private written = 0;
  private isCut = false;

  constructor(
    private readonly node: string,
    private readonly traceId: string,
  ) {}

  /** The `trace` of one run. A run that starts again does not repeat its lines. */
  forRun(): (text: string) => void {
    let seen = 0;
    return (text) => {
      if (++seen > this.written && !this.isCut) this.write(text);
    };
  }

  private write(text: string): void {
    const line = text.length > MAX_LINE ? `${text.slice(0, MAX_LINE)}…` : text;
    const size = line.length + LINE_OVERHEAD;
    this.isCut = (this.size += size) > OWN_SIZE && !takeShared(size);
    if (this.isCut) {
      const warning = `The command has printed ${this.written} lines of trace. The rest is left out; debug the command to see more.`;
      return log('WARN', this.node, warning, this.traceId);
    }
    this.written++;
    log('INFO', this.node, `[daml.tracelog] ${line}`, this.traceId);
  }
}
