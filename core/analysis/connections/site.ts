import { printable } from '../../base/text/printable.ts';

const LONGEST_NAME = 253;
const MOST_REMEMBERED = 16_384;
const PORT_OR_ROOT = /\.?(?::\d*)?$/;
const ADDRESS = /^[\d.]*$|^\[|:/;

const remembered = new Map<string, string>();

/** A server's name as it was sent, in lower case and without a port. An address is no name. */
export function siteOf(sent: string): string | undefined {
  let site = remembered.get(sent);
  if (site === undefined) {
    if (sent.length > LONGEST_NAME + ':65535'.length) return undefined;
    // A copy, since a slice would keep the whole text that it came from.
    const copy = Buffer.from(sent).toString();
    const name = copy.toLowerCase().replace(PORT_OR_ROOT, '');
    site = ADDRESS.test(name) ? '' : printable(name);
    if (remembered.size === MOST_REMEMBERED) remembered.clear();
    remembered.set(copy, site);
  }
  return site || undefined;
}
