import type { MenuItem, OutputOf } from '../../lib/index.ts';

export type { Field } from '../../../core/decode/fields/field.ts';

/** A buffer, or without one the session's file. */
export interface Origin {
  readonly session: string;
  readonly buffer?: number;
}

export interface ViewName extends Origin {
  readonly filter: string;
  readonly range?: { readonly from: number; readonly to: number };
}

export type Abilities = OutputOf<'packets.abilities'>;
export type Rows = OutputOf<'packets.rows'>;
export type Row = Rows['rows'][number];
export type Detail = OutputOf<'packets.frame'>;
export type Conversation = NonNullable<Detail['conversation']>;
export type ConversationTab = 'text' | 'hex' | 'chart';

/** What the page does for its parts. */
export interface Actions {
  readonly filter: string;
  readonly applyFilter: (equation: string) => void;
  readonly follow: (conversation: Conversation, tab: ConversationTab) => void;
  readonly goTo: (number: number) => void;
  /** Opens a context menu at a point of the window. `anchor` gets the focus back. */
  readonly showMenu: (anchor: HTMLElement, at: { x: number; y: number }, items: readonly MenuItem[]) => void;
}
