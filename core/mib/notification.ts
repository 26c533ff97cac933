import type { MibNotification } from '../../mibs/module.ts';
import type { Varbind } from './values.ts';

/** A notification that a group raises. The sender puts sysUpTime and snmpTrapOID in front of its varbinds. */
export interface Notification {
  readonly type: MibNotification;
  readonly varbinds: readonly Varbind[];
  /** The eventCommunity of the event that raised it, if that names one. */
  readonly community?: Uint8Array;
}
