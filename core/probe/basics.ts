import type { Signal } from '../base/signal.ts';
import type { Notice } from './notice.ts';
import type { StateStore } from './state/store.ts';
import type { Workspace } from './workspace.ts';

/** What the application makes first, and hands to each of its other parts. */
export interface Basics {
  readonly store: StateStore;
  readonly workspace: Workspace;
  readonly notices: Signal<[notice: Notice]>;
}
