import type { ConnectionRow } from '../../../analysis/connections/columns.ts';
import type { Program } from '../../../capture/host/programs/socket.ts';
import type { ListQuery } from '../../views/list.ts';
import type { TimelineStep } from '../traffic/overview.ts';
import type { Grouping, GroupValue } from './groupings.ts';

export interface TimeRange {
  /** Milliseconds since 1970. */
  readonly from: number;
  readonly to: number;
}

export interface Amounts {
  connections: number;
  packets: number;
  octets: number;
  /** The part of `octets` that clients sent. For a host, what it sent. */
  sent: number;
  /** Bits a second just now. Zero for the past. */
  rate: number;
}

export type Total = Pick<Amounts, 'packets' | 'octets'>;

export const noAmounts = (): Amounts => ({ connections: 0, packets: 0, octets: 0, sent: 0, rate: 0 });

export interface Group extends Amounts {
  readonly key: string;
  readonly values: readonly GroupValue[];
}

/** Light, since only those that are shown get their `row`. The history keeps fewer columns than a capture has. */
export interface Listed extends Amounts {
  readonly key: string;
  readonly program?: Program;
  /** It has only what a list shows, and no count of packets. A `detailed` wish gives the rest. */
  readonly isBrief?: true;
  value(column: keyof ConnectionRow): ConnectionRow[keyof ConnectionRow];
  /** Picks its packets. */
  equation(): string;
}

export interface Leading {
  readonly count: number;
  /** Those with the most of an amount, or with the earliest start or the latest. */
  readonly order: 'octets' | 'sent' | 'received' | 'connections' | 'start' | 'latest';
}

/** What a page will do with a list. A place that can't give all items picks them by it. */
export type Wish = Pick<ListQuery, 'sort' | 'descending' | 'search'> & { readonly detailed?: boolean };

export interface Listing<Item> {
  readonly items: readonly Item[];
  /** Of all that was asked about, which may be more than the items hold. */
  readonly total: Total;
  /** The part of that which is in no item: frames without IP, and connections that are no longer listed. */
  readonly rest: Pick<Total, 'octets'>;
  /** Where the items are only the first so many, which those are. */
  readonly leading?: Leading;
}

export interface Curve {
  readonly steps: readonly TimelineStep[];
  readonly packets: number;
  readonly octets: number;
  /** In which something could be captured. */
  readonly seconds: number;
}

/** The traffic that one question is about, wherever it is kept. */
export interface Usage {
  groups(by: Grouping, wish: Wish): Promise<Listing<Group>>;
  connections(wish: Wish): Promise<Listing<Listed>>;
  curve(): Promise<Curve>;
  /** Bits a second of late, oldest first, for each of these groups, or without `by`, connections. */
  trends?(by: Grouping | undefined, keys: readonly string[]): Promise<number[][]>;
}

/** Where a search of connections looks. */
export const SEARCHED = ['client', 'server', 'serverPort', 'site', 'program', 'application', 'organization'] as const;
