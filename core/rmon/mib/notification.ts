import type { MibNotification, Oid } from '../../../mibs/module.ts';
import type { Registry } from './registry.ts';
import { varbindOf, type Varbind } from './values.ts';

/** A notification that a group raises. The sender puts sysUpTime and snmpTrapOID in front of its varbinds. */
export interface Notification {
  readonly type: MibNotification;
  readonly varbinds: readonly Varbind[];
  /** The eventCommunity of the event that raised it, if that names one. */
  readonly community?: Uint8Array;
}

/** A notification with the objects that its definition lists, each as it now stands at `index`. */
export function notificationAt(registry: Registry, type: MibNotification, index: Oid): Notification {
  const varbinds = type.objects.flatMap((name) => {
    const object = registry.objectNamed(name)?.object;
    const reading = object && registry.read(object, index);
    return object && reading !== undefined ? [varbindOf(object, index, reading)] : [];
  });
  return { type, varbinds };
}
