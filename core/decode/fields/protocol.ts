import type { Cursor } from './cursor.ts';
import type { Headline } from './field.ts';

/** How a layer names the one above it. `registry.ts` turns that into a protocol. */
export type Next =
  | { readonly by: 'linkType' | 'etherType' | 'ipProtocol'; readonly number: number }
  | { readonly by: 'name'; readonly name: 'llc' | 'ppp' | 'ip' }
  | { readonly by: 'tcp' | 'udp'; readonly ports: readonly number[] }
  /** The start of another packet, quoted in an error message. */
  | { readonly by: 'quotation' };

export interface Protocol {
  /** Wireshark's name for the layer. */
  readonly name: string;
  /** For the list's Protocol column. Layers without one leave the column as it is. */
  readonly column?: string;
  readonly title: string;
  /** Reads the header, updates the list's line, and says what follows. `cursor.parent` is the layer's own line. */
  dissect(cursor: Cursor, line: Headline): Next | void;
}

/** Gives the layer and the whole frame the same summary. */
export function summarize(cursor: Cursor, line: Headline, summary: string): void {
  cursor.parent.text = line.summary = summary;
}

/** Sets the list's addresses, and names them on the layer's line. */
export function setEnds(cursor: Cursor, line: Headline, source: string, destination: string): void {
  line.source = source;
  line.destination = destination;
  cursor.parent.text = `${source} → ${destination}`;
}
