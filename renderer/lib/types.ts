import type { LucideIcon } from '@lucide/svelte';
import type { Subject } from '../../core/base/text/watched.ts';

export type Icon = LucideIcon;
export type Tone = 'neutral' | 'accent' | 'good' | 'warning' | 'danger';

export interface MenuItem {
  readonly label: string;
  readonly icon?: Icon;
  readonly href?: string;
  readonly run?: () => unknown;
  readonly danger?: boolean;
  readonly disabled?: boolean;
}

/** A host, conversation or protocol whose packets can be shown, kept or watched. */
export interface TrafficSubject {
  readonly name: string;
  /** Left out where no equation selects this traffic; the menu then holds only `more`. */
  readonly equation?: string;
  /** When it was, with both ends. That finds its packets in the recording too. */
  readonly span?: { readonly from: number; readonly to: number };
  /** What an alarm on it watches. By default that is the equation. */
  readonly watch?: Subject;
  readonly more?: readonly MenuItem[];
}
