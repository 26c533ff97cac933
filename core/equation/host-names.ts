// Finds the addresses that a capture gives to names: in DNS and DHCP, and as the server that a client asks for.
import { catalogue, type FieldSpec } from '../decode/fields/catalogue.ts';
import type { Flow } from '../decode/flows/flow.ts';
import type { Frame } from '../decode/frame.ts';
import { Draft } from '../decode/readers/draft.ts';
import type { NameSink } from '../decode/readers/names.ts';
import { Pass } from '../protocols/pass/pass.ts';

/** For each name. A pool of servers has far fewer. */
const MOST_ADDRESSES = 4096;
const specsNamed = (...names: string[]): FieldSpec[] => names.flatMap((name) => catalogue.get(name) ?? []);

/** Addresses by their last four octets, so that most frames take one look. */
class AddressSet {
  private readonly byLastWord = new Map<number, number[][]>();
  private size = 0;

  add(octets: Uint8Array): void {
    const view = new DataView(Uint8Array.from(octets).buffer);
    const words = Array.from({ length: octets.length / 4 }, (_, i) => view.getInt32(4 * i));
    const others = this.byLastWord.get(words[words.length - 1]) ?? [];
    if (this.size >= MOST_ADDRESSES || others.some((other) => String(other) === String(words))) return;
    this.byLastWord.set(words[words.length - 1], [...others, words]);
    this.size++;
  }

  /** The source is at word 0, and the destination at word 4. */
  has({ addresses, ipVersion }: Frame, at: number): boolean {
    const length = ipVersion === 4 ? 1 : 4;
    const candidates = ipVersion === 0 ? undefined : this.byLastWord.get(addresses[at + length - 1]);
    return (
      candidates?.some((words) => words.length === length && words.every((word, i) => word === addresses[at + i])) ??
      false
    );
  }
}

export class HostNames implements NameSink {
  private readonly sets = new Map<string, AddressSet>();
  private readonly draft = new Draft();
  private readonly sites = specsNamed('tls.handshake.extensions_server_name', 'http.host');
  private readonly target = specsNamed('http.request.uri');
  private readonly pass = new Pass([...this.sites, ...this.target]);
  private readonly asked = this.sites.flatMap((spec) => this.pass.placesOf(spec));
  private aimedAt: Uint8Array = new Uint8Array();

  /** It grows as frames are learned from. */
  addressesOf(name: string): AddressSet {
    const addresses = this.sets.get(name) ?? new AddressSet();
    this.sets.set(name, addresses);
    return addresses;
  }

  learn(frame: Frame, flow: Flow): void {
    flow.stack.definition?.names?.(frame, this, this.draft, flow);
    this.pass.feed(frame.packet);
    for (const { count, values } of this.asked) {
      if (count === 0) continue;
      const [target] = this.pass.placesOf(this.target[0]);
      // A request for anything but a path goes to a proxy, whose address is not the site's.
      if (target.count > 0 && (target.values[0] as Uint8Array)[0] !== 0x2f) continue;
      const name = Buffer.from(values[0] as Uint8Array)
        .toString()
        .toLowerCase()
        .replace(/:\d+$/, '');
      this.sets.get(name)?.add(this.pass.destination);
    }
  }

  aim(octets: ArrayLike<number>, start: number, size: number): this {
    this.aimedAt = Uint8Array.from({ length: size }, (_, i) => octets[start + i]);
    return this;
  }

  read(): undefined {
    return undefined;
  }

  write(name: Draft): void {
    if (this.aimedAt.length % 4 === 0) this.sets.get(name.toString())?.add(this.aimedAt);
  }
}
