import type { OutputOf } from '../../lib/index.ts';

export type { Field } from '../../../core/decode/fields/field.ts';

/** A buffer, or without one the session's file. */
export interface Origin {
  readonly session: string;
  readonly buffer?: number;
}

export interface ViewName extends Origin {
  readonly filter: string;
}

export type Abilities = OutputOf<'packets.abilities'>;
export type Rows = OutputOf<'packets.rows'>;
export type Row = Rows['rows'][number];
export type Detail = OutputOf<'packets.frame'>;
