/** Where an address is, and whose network it is in. What is not known is `null`. */
export interface Place {
  /** ISO 3166-1, such as `DE`. */
  readonly country: string | null;
  readonly asn: number | null;
  readonly organization: string | null;
}

export const NOWHERE: Place = { country: null, asn: null, organization: null };

/** One body of data about addresses. */
export interface Gazetteer {
  readonly name: string;
  /** The day on which the data was made, in ISO form. */
  readonly date: string;
  /** What its licence wants said wherever its answers are shown. */
  readonly credit?: string;
  find(address: ArrayLike<number>): Place;
}
