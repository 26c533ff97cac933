import type { Connections } from '../../analysis/connections/table.ts';
import type { Unsubscribe } from '../../base/signal.ts';
import { type Clock, SECOND } from '../../base/time/clock.ts';
import type { Endpoint } from '../../snmp/endpoint.ts';
import { MessageWriter } from './messages.ts';
import { Meter, type Timeouts } from './meter.ts';
import { Sender } from './sender.ts';

/** Seconds between looks at the connections. A file's seconds pass too quickly to look as often. */
const LookPeriod = { live: 1, file: 5 } as const;

/** Exports a probe's connections to one collector. */
export class IpfixExporter {
  private readonly sender: Sender;
  private readonly writer = new MessageWriter((message) => this.sender.send(message));
  private stopFollowing: Unsubscribe | undefined;

  constructor(
    collector: Endpoint,
    private readonly timeouts: Timeouts,
    warn: (text: string) => void,
  ) {
    this.sender = new Sender(collector, warn);
  }

  /** For a table without connections yet. It takes the place of any other, as after a reset of the probe. */
  follow(connections: Connections, clock: Clock, input: keyof typeof LookPeriod): void {
    this.finish();
    const meter = new Meter(this.timeouts, (flow) => this.writer.add(flow));
    const look = (): void => {
      meter.look(Math.floor(clock.now / SECOND), clock.wallTime());
      this.writer.flush();
    };
    const stops = [
      connections.opened.listen((connection) => meter.opened(connection)),
      connections.ended.listen((connection) => meter.ended(connection)),
      clock.every(LookPeriod[input] * SECOND, look, { keep: () => 1 }),
      () => meter.endAll(),
    ];
    this.stopFollowing = () => stops.forEach((stop) => stop());
  }

  /** Reports all that has not been reported, and stops following the table. */
  finish(): void {
    this.stopFollowing?.();
    this.stopFollowing = undefined;
    this.writer.flush();
  }

  close(): Promise<void> {
    this.finish();
    return this.sender.close();
  }
}
