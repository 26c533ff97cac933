import { firstWhere } from '../../base/tables/search.ts';
import type { Oid } from './oid.ts';

/** The rows that a table had at one moment, by their place in index order. Nothing is built for a row until it is asked for. */
export interface Listing<Row> {
  readonly length: number;
  /** Every place, in the order in which the rows lie in memory: reading them so is several times faster. */
  readonly places: () => number[];
  /** As it is now: undefined if it has gone since. */
  readonly rowAt: (place: number) => Row | undefined;
  /** For a row that has not gone. */
  appendIndex(index: number[], place: number): void;
}

export function prefixed<Row>(head: Oid, listing: Listing<Row>): Listing<Row> {
  return {
    length: listing.length,
    places: listing.places,
    rowAt: listing.rowAt,
    appendIndex(index, place) {
      for (let i = 0; i < head.length; i++) index.push(head[i]);
      listing.appendIndex(index, place);
    },
  };
}

export function joined<Row>(listings: readonly Listing<Row>[]): Listing<Row> {
  const parts = listings.filter(({ length }) => length > 0);
  if (parts.length === 1) return parts[0];
  const starts = [0];
  for (const { length } of parts) starts.push(starts[starts.length - 1] + length);
  let part = 0;
  function moveTo(place: number): number {
    if (place < starts[part] || place >= starts[part + 1])
      part = firstWhere(parts.length, (i) => starts[i + 1] > place);
    return place - starts[part];
  }
  return {
    length: starts[parts.length],
    places() {
      const places: number[] = [];
      parts.forEach((listing, i) => listing.places().forEach((place) => places.push(starts[i] + place)));
      return places;
    },
    rowAt(place) {
      const within = moveTo(place);
      return parts[part].rowAt(within);
    },
    appendIndex(index, place) {
      const within = moveTo(place);
      parts[part].appendIndex(index, within);
    },
  };
}
