import { printable } from '../../base/text/printable.ts';

const LONGEST_NAME = 253;
const USUAL = /^[a-z\d.-]*[a-z]$/;
const PORT_OR_ROOT = /\.?(?::\d*)?$/;
const ADDRESS = /^[\d.]*$|^\[|:/;

/** A server's name as it was sent, in lower case and without a port. An address is no name. */
export function siteOf(sent: string): string | undefined {
  if (sent.length > LONGEST_NAME + ':65535'.length) return undefined;
  if (USUAL.test(sent)) return sent;
  const name = sent.toLowerCase().replace(PORT_OR_ROOT, '');
  return ADDRESS.test(name) ? undefined : printable(name);
}
