import { Connections } from '../analysis/connections/table.ts';
import { Tap } from '../analysis/connections/tap.ts';
import type { Names } from '../analysis/names/names.ts';
import { tuneEngine } from '../base/engine.ts';
import { SECOND } from '../base/time/clock.ts';
import type { GroupContext } from '../rmon/context.ts';
import type { DataSource } from '../rmon/sources/data-source.ts';

/** Seconds between looks for silent connections. A file's seconds pass too quickly to look as often. */
export const SweepPeriod = { live: 1, file: 30 } as const;

function watch(source: DataSource, tap: Tap): void {
  const { totals } = source;
  if (source.kind === 'file') return void source.watch((frame, flow) => tap.follow(frame, flow, 1, frame.octets));
  let [packets, octets] = [totals.total('packets'), totals.total('octets')];
  source.watch((frame, flow) => {
    // A frame that the host's offloads merged counts as it has just done in the totals.
    const packetsBefore = packets;
    const octetsBefore = octets;
    packets = totals.total('packets');
    octets = totals.total('octets');
    tap.follow(frame, flow, packets - packetsBefore, octets - octetsBefore);
  });
}

/** Keeps the connections of every captured source, and overhears names in them. */
export function followConnections({ sources, clock, directory, inputEnded }: GroupContext, names: Names): Connections {
  tuneEngine();
  const table = new Connections(() => Math.floor(sources.now() / SECOND));
  sources.monitoring.listen((source) => {
    // A VLAN's frames have already come by on their interface.
    if (source.kind !== 'vlan' && sources.half !== 'rmon')
      watch(source, new Tap(table, names, directory, source.ifIndex));
  });
  clock.every((sources.liveTime ? SweepPeriod.live : SweepPeriod.file) * SECOND, () => table.sweep(), {
    keep: () => 1,
  });
  inputEnded.listen(() => table.endAll());
  return table;
}
