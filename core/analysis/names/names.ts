import type { Flow } from '../../decode/flows/flow.ts';
import type { Frame } from '../../decode/frame.ts';
import { formatAddress } from '../../base/text/addresses.ts';
import { Draft } from './draft.ts';
import { learnFromDhcp } from '../../protocols/dhcp/names.ts';
import { learnFromDns } from '../../protocols/dns/names.ts';
import { learnFromTls } from '../../protocols/tls/names.ts';
import { type KnownName, NameBook, Origin } from './name-book.ts';
import { dnsResolver, type Resolve, ReverseLookups } from './reverse-lookups.ts';

/** The hello follows the three frames of the handshake; this leaves room for some to be sent again. */
const LAST_FRAME_FOR_HELLO = 8;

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
    // Most frames leave here, by branches that the processor predicts.
    if (flow.packets > LAST_FRAME_FOR_HELLO && !flow.stack.tellsNames) return;
    const { dialect } = flow.stack;
    // With this out of the way, the comparisons below are of pointers.
    if (dialect === undefined) return;
    if (dialect === 'tls') learnFromTls(frame, this.book, this.draft);
    else if (dialect === 'dns') learnFromDns(frame, this.book, this.draft);
    else if (dialect === 'dhcp') learnFromDhcp(frame, this.book, this.draft);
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

  /** Never starts a look-up, so it suits searching and sorting a whole table. */
  knownName(address: ArrayLike<number>): string | undefined {
    return this.book.aim(address).read()?.name;
  }

  someName(test: (name: string) => boolean): boolean {
    return this.book.someName(test);
  }
}
