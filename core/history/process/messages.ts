import type { Question } from '../queries/queries.ts';
import type { Limits } from '../store/upkeep.ts';
import type { Batch } from '../tables.ts';

export type Order =
  | { readonly kind: 'add'; readonly batch: Batch }
  | { readonly kind: 'write'; readonly except?: number }
  | { readonly kind: 'tidy'; readonly limits: Limits; readonly now: number }
  | { readonly kind: 'ask'; readonly question: Question; readonly query: unknown };

export interface Request {
  readonly id: number;
  readonly order: Order;
}

export type Reply =
  | { readonly id: number; readonly answer: unknown }
  | { readonly id: number; readonly error: string; readonly isUnavailable: boolean }
  | { readonly warning: string };
