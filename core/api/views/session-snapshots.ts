import type { Probe } from '../../probe/probe.ts';
import type { Session } from '../../probe/session.ts';
import { Snapshots } from './snapshots.ts';

const byProbe = new WeakMap<Probe, Snapshots>();

/** A session's kept lists. They grow old with every frame and tick, and any SET drops them. */
export function snapshotsOf(session: Session): Snapshots {
  const { probe } = session;
  const known = byProbe.get(probe);
  if (known) return known;
  const snapshots = new Snapshots(() => session.frames + probe.clock.ticks);
  probe.registry.changed.listen(() => snapshots.clear());
  byProbe.set(probe, snapshots);
  return snapshots;
}
