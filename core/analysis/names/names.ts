import type { Flow } from '../../decode/flows/flow.ts';
import type { Frame } from '../../decode/frame.ts';
import { formatAddress } from '../../base/text/addresses.ts';
import { Draft } from '../../decode/readers/draft.ts';
import { Origin } from '../../decode/readers/names.ts';
import { type KnownName, NameBook } from './name-book.ts';
import { dnsResolver, type Resolve, ReverseLookups } from './reverse-lookups.ts';

/** What hosts are called, as overheard in the traffic. */
export class Names {
  private readonly book = new NameBook();
  private readonly draft = new Draft();
  private lookups: ReverseLookups | undefined;

  constructor(private readonly resolve: Resolve = dnsResolver()) {}

  /** While on, asking for the name of an unnamed IP address sends a DNS query, whose answer a later call gives. */
  get reverseLookups(): boolean {
    return this.lookups !== undefined;
  }

  set reverseLookups(isOn: boolean) {
    if (!isOn) this.lookups?.stop();
    this.lookups = isOn ? (this.lookups ?? new ReverseLookups(this.resolve)) : undefined;
  }

  learn(frame: Frame, flow: Flow): void {
    const { names } = flow.stack;
    if (names === undefined) return;
    this.book.answers.aim(frame.addresses, 4);
    names(frame, this.book, this.draft, flow);
  }

  /** Takes the name by which a client greets the server of this frame's connection. */
  learnSite({ addresses, ipVersion }: Frame, fromClient: boolean, site: string): void {
    this.book.aimAtWords(addresses, fromClient ? 4 : 0, ipVersion === 4 ? 4 : 16).writeText(site, Origin.tls);
  }

  /** The name that the frame's client last asked DNS for, and got its server's address. */
  answerFor({ addresses }: Frame, fromClient: boolean): string | undefined {
    return this.book.answers.aim(addresses, fromClient ? 0 : 4).read(addresses, fromClient ? 4 : 0);
  }

  /** By a MAC, IPv4 or IPv6 address. */
  find(address: ArrayLike<number>): KnownName | undefined {
    const known = this.book.aim(address).read();
    if (!known && this.lookups && (address.length === 4 || address.length === 16)) {
      const kept = Uint8Array.from(address);
      this.lookups.ask(formatAddress(kept), (name) => {
        const octets = Buffer.from(name);
        if (this.draft.set(octets, 0, octets.length)) this.book.aim(kept).write(this.draft, Origin.lookup);
      });
    }
    return known;
  }

  nameOf(address: ArrayLike<number>): string | undefined {
    return this.find(address)?.name;
  }

  /** The same for showing to people, as in `video.example.com +2` where the address has more names. */
  labelOf(address: ArrayLike<number>): string | undefined {
    const known = this.find(address);
    return known?.others ? `${known.name} +${known.others.length}` : known?.name;
  }

  /** Never starts a look-up, so it suits searching and sorting a whole table. */
  knownName(address: ArrayLike<number>): string | undefined {
    return this.book.aim(address).read()?.name;
  }

  someName(test: (name: string) => boolean): boolean {
    return this.book.someName(test);
  }
}
