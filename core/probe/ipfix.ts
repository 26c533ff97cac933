import { IpfixExporter } from '../history/ipfix/exporter.ts';
import { DEFAULT_TIMEOUTS } from '../history/ipfix/meter.ts';
import type { Endpoint } from '../snmp/endpoint.ts';
import type { Basics } from './basics.ts';
import type { Session } from './session.ts';

/** Exports a session's connections, from before its first frame. A file that is read again is not exported again. */
export function exportIpfix(
  { workspace, notices }: Basics,
  session: Session,
  collector: Endpoint,
  { activeTimeout = DEFAULT_TIMEOUTS.active, idleTimeout = DEFAULT_TIMEOUTS.idle },
): IpfixExporter {
  const exporter = new IpfixExporter(collector, { active: activeTimeout, idle: idleTimeout }, (text) =>
    notices.emit({ kind: 'message', level: 'warning', text }),
  );
  const { probe } = session;
  workspace.onBoot((booted) => {
    if (booted.probe === probe)
      exporter.follow(probe.groups.connections, probe.clock, session.canReread ? 'file' : 'live');
  });
  session.ended.listen(() => exporter.finish());
  return exporter;
}
