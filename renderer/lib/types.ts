import type { LucideIcon } from '@lucide/svelte';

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

/** A host, conversation or protocol whose packets can be shown or captured. */
export interface TrafficSubject {
  readonly name: string;
  /** Left out where no equation selects this traffic; the menu then holds only `more`. */
  readonly equation?: string;
  readonly more?: readonly MenuItem[];
}
