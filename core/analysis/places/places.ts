import ipaddr from 'ipaddr.js';
import { messageOf } from '../../base/errors.ts';
import { Signal } from '../../base/signal.ts';
import { builtInCountries, builtInNetworks } from './built-in.ts';
import { openMmdb } from './mmdb.ts';
import { NOWHERE, type Gazetteer, type Place } from './place.ts';

const MAX_REMEMBERED = 16_384;

/** The address that stands for this one on the Internet. The data gives countries to some reserved ranges too. */
function publicAddress(text: string): number[] | undefined {
  if (!ipaddr.isValid(text)) return undefined;
  const address = ipaddr.parse(text);
  const octets = address.toByteArray();
  switch (address.range()) {
    case 'unicast':
      return octets;
    case 'ipv4Mapped':
    case 'rfc6052':
      return publicAddress(octets.slice(12).join('.'));
    default:
      return undefined;
  }
}

export type PlaceSource = Pick<Gazetteer, 'name' | 'date' | 'credit'>;

/** The country and network of addresses, from files alone. The built-in ones are read when they are first needed. */
export class Places {
  readonly warned = new Signal<[warning: string]>();
  private own: readonly Gazetteer[] = [];
  private builtIn: readonly Gazetteer[] | undefined;
  private readonly remembered = new Map<string, Place>();

  /** Asks the user's `.mmdb` files first from now on. If one can't be read it throws, and nothing has changed. */
  use(paths: readonly string[]): void {
    this.own = paths.map(openMmdb);
    this.remembered.clear();
  }

  get sources(): PlaceSource[] {
    return this.gazetteers.map(({ name, date, credit }) => ({ name, date, credit }));
  }

  of(address: string): Place {
    let place = this.remembered.get(address);
    if (place === undefined) {
      if (this.remembered.size === MAX_REMEMBERED) this.remembered.clear();
      this.remembered.set(address, (place = this.search(address)));
    }
    return place;
  }

  /** The place of a connection's far end: the server's, or the client's where only that one is on the Internet. */
  ofFarEnd(client: string, server: string): Place {
    const place = this.of(server);
    return place === NOWHERE ? this.of(client) : place;
  }

  private search(text: string): Place {
    const address = publicAddress(text);
    if (!address) return NOWHERE;
    const answers = this.gazetteers.map((gazetteer) => gazetteer.find(address));
    const { country } = answers.find((answer) => answer.country !== null) ?? NOWHERE;
    const { asn, organization } = answers.find((answer) => answer.asn !== null) ?? NOWHERE;
    return { country, asn, organization };
  }

  private get gazetteers(): Gazetteer[] {
    this.builtIn ??= [builtInCountries, builtInNetworks].flatMap((open) => {
      try {
        return open();
      } catch (error) {
        this.warned.emit(`Some countries or networks stay unknown. Install Remora again. ${messageOf(error)}`);
        return [];
      }
    });
    return [...this.own, ...this.builtIn];
  }
}
