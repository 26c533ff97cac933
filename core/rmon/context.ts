import type { Directory } from '../decode/directory/directory.ts';
import type { Budget } from './mib/budget.ts';
import type { Notification } from './mib/notification.ts';
import type { Registry } from './mib/registry.ts';
import type { Signal } from '../base/signal.ts';
import type { DataSource } from './sources/data-source.ts';
import type { Sources } from './sources/sources.ts';
import type { Sections } from '../base/sections.ts';
import type { Clock } from '../base/time/clock.ts';

/** What a group is built on. All groups are built anew when the probe is reset. */
export interface GroupContext {
  readonly registry: Registry;
  readonly clock: Clock;
  readonly sources: Sources;
  readonly directory: Directory;
  readonly budget: Budget;
  /** For settings that are no MIB objects. Those that are get saved without the group's doing. */
  readonly store: Sections;
  /** A source is to get its default collections. */
  readonly defaultsWanted: Signal<[source: DataSource]>;
  /** A file or stdin has ended. */
  readonly inputEnded: Signal;
  notify(notification: Notification): void;
  /** Restarts the probe once the present request has been answered. A cold one forgets the saved rows. */
  reset(kind: 'warm' | 'cold'): void;
}
