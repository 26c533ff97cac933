import { eachField, type Field } from '../decode/fields/field.ts';
import type { Names } from '../analysis/names/names.ts';
import { macVendor } from '../analysis/names/vendors.ts';
import { parseAddress } from '../base/text/addresses.ts';

const MAC = /^[\da-f]{2}(?::[\da-f]{2}){5}$/;
const ADDRESS_FIELD = /^(?:(?:eth|ip|ipv6)\.(?:src|dst)|arp\.(?:src|dst)\.\w+)$/;

const octetsOf = (address: string): ArrayLike<number> =>
  MAC.test(address) ? Buffer.from(address.replaceAll(':', ''), 'hex') : (parseAddress(address) ?? []);

/** The names that the probe already knows for the addresses in a dissection. It remembers them, so keep it briefly. */
export class AddressNames {
  private readonly known = new Map<string, string | undefined>();

  constructor(private readonly names: Names) {}

  of(address: string): string | undefined {
    if (!this.known.has(address)) this.known.set(address, this.names.knownName(octetsOf(address)));
    return this.known.get(address);
  }

  /** Puts the host's name and the vendor after each address of the link and network layers. */
  annotate(layers: readonly Field[]): void {
    for (const field of eachField(layers)) {
      if (!ADDRESS_FIELD.test(field.name)) continue;
      const remark = [this.of(field.text), macVendor(octetsOf(field.text))].filter(Boolean).join(', ');
      if (remark) field.text += ` (${remark})`;
    }
  }
}
