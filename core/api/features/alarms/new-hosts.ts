import type { Oid } from '../../../rmon/mib/oid.ts';
import type { Probe } from '../../../probe/probe.ts';
import { Hosts, type NewHost } from '../traffic/hosts.ts';
import type { Layer, Scope } from '../traffic/layers.ts';

const MOST_NEW_HOSTS = 100;

const LAYERS: Readonly<Record<string, Layer | undefined>> = {
  hostControlTableSize: 'mac',
  hlHostControlNlInserts: 'ip',
};

/** The hosts whose number a variable is, if it is one. */
export function hostsCountedBy({ registry }: Probe, variable: Oid): Scope | undefined {
  const served = registry.objectAt(variable);
  const layer = served && LAYERS[served.object.name];
  const source = layer && served.rows.ifIndexOf?.(variable.slice(served.object.oid.length));
  return layer && source ? { source, layer } : undefined;
}

/** The newest first. An alarm sees only that their number has grown. */
export async function newHosts(probe: Probe, variable: Oid): Promise<NewHost[]> {
  const scope = hostsCountedBy(probe, variable);
  return scope ? new Hosts(probe, scope).newest(MOST_NEW_HOSTS) : [];
}
