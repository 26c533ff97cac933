import type { Connections } from '../analysis/connections/table.ts';
import type { Places } from '../analysis/places/places.ts';
import type { Packet } from '../capture/packet.ts';
import type { Directory } from '../decode/directory/directory.ts';
import { Decapsulator } from '../decode/tunnels/decapsulator.ts';
import { compileEquation, packetFilter } from '../equation/filter.ts';
import type { FrameFilter } from './view.ts';

/** What a filter needs of a session. */
export interface Filtered {
  readonly kind: string;
  readonly probe: {
    readonly directory: Directory;
    readonly sources: { readonly decapsulates: boolean };
    readonly groups: { readonly connections: Connections };
  };
}

/** Where the probe counts what is inside tunnels, the filter sees that too. */
export function filterOf(equation: string, { probe, kind }: Filtered, places?: () => Places): FrameFilter | undefined {
  if (equation === '') return undefined;
  const { directory, groups } = probe;
  const { decapsulates } = probe.sources;
  const matches = compileEquation(equation, directory, {
    places,
    known: kind === 'live' ? () => groups.connections.all() : undefined,
  });
  const picks = packetFilter(matches, directory);
  const tunnels = decapsulates ? new Decapsulator() : undefined;
  const filter: FrameFilter = (packet, number) => picks(tunnels?.unwrap(packet) ?? packet, number);
  const { survey } = matches;
  const surveyed = decapsulates ? new Decapsulator() : undefined;
  return Object.assign(filter, {
    survey: survey && ((packet: Packet, number?: number): void => survey(surveyed?.unwrap(packet) ?? packet, number)),
  });
}
