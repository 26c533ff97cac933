import { gunzipSync, gzipSync } from 'node:zlib';
import { firstWhere } from '../../base/tables/search.ts';

export interface Network {
  readonly asn: number;
  readonly organization: string;
}

export interface NetworkRange extends Network {
  readonly first: bigint;
  readonly last: bigint;
}

/**
 * The file is gzip of: a line of JSON (`Header`); the IPv4 steps; the IPv6 steps; the networks; their names in UTF-8.
 * A step is an address and the number of the network that holds from there on, counted from 1, or 0 for none.
 * A network is its AS number and the end of its name. All is big-endian.
 */
interface Header {
  readonly version: number;
  readonly date: string;
  readonly steps: readonly [ipv4: number, ipv6: number];
  readonly networks: number;
}

const VERSION = 1;
const NUMBER_SIZE = 3;
const NETWORK_SIZE = 8;

function encodeSteps(ranges: readonly NetworkRange[], width: number, numberOf: (network: Network) => number): Buffer {
  const digits: string[] = [];
  const step = (address: bigint, number: number): void =>
    void digits.push(address.toString(16).padStart(2 * width, '0'), number.toString(16).padStart(2 * NUMBER_SIZE, '0'));
  let next = 0n;
  for (const range of ranges) {
    if (range.last < next) continue;
    if (range.first > next) step(next, 0);
    step(range.first > next ? range.first : next, numberOf(range));
    next = range.last + 1n;
  }
  if (next < 1n << BigInt(8 * width)) step(next, 0);
  return Buffer.from(digits.join(''), 'hex');
}

/** Each list is in ascending order. Where ranges overlap, the earlier one holds. */
export function encodeNetworks(ipv4: readonly NetworkRange[], ipv6: readonly NetworkRange[], date: string): Buffer {
  const numbers = new Map<string, number>();
  const networks: Network[] = [];
  const numberOf = (network: Network): number => {
    const key = `${network.asn} ${network.organization}`;
    const number = numbers.get(key) ?? networks.push(network);
    numbers.set(key, number);
    return number;
  };
  const [steps4, steps6] = [encodeSteps(ipv4, 4, numberOf), encodeSteps(ipv6, 16, numberOf)];
  const directory = Buffer.alloc(networks.length * NETWORK_SIZE);
  let namesEnd = 0;
  networks.forEach(({ asn, organization }, i) => {
    namesEnd += Buffer.byteLength(organization);
    directory.writeUInt32BE(asn, i * NETWORK_SIZE);
    directory.writeUInt32BE(namesEnd, i * NETWORK_SIZE + 4);
  });
  const steps = [steps4.length / (4 + NUMBER_SIZE), steps6.length / (16 + NUMBER_SIZE)] as const;
  const header: Header = { version: VERSION, date, steps, networks: networks.length };
  const names = Buffer.from(networks.map(({ organization }) => organization).join(''));
  return gzipSync(Buffer.concat([Buffer.from(`${JSON.stringify(header)}\n`), steps4, steps6, directory, names]));
}

/** Which autonomous system announces an address. It is searched where it lies, so opening it builds no objects. */
export class NetworkTable {
  readonly date: string;
  private readonly steps4: Buffer;
  private readonly steps6: Buffer;
  private readonly directory: Buffer;
  private readonly names: Buffer;

  constructor(file: Uint8Array) {
    const bytes = gunzipSync(file, { chunkSize: 1 << 20 });
    let at = 0;
    const take = (length: number): Buffer => bytes.subarray(at, (at += length));
    const { version, date, steps, networks } = JSON.parse(take(bytes.indexOf('\n') + 1).toString()) as Header;
    if (version !== VERSION) throw new Error(`it has version ${version}, not ${VERSION}`);
    this.date = date;
    this.steps4 = take(steps[0] * (4 + NUMBER_SIZE));
    this.steps6 = take(steps[1] * (16 + NUMBER_SIZE));
    this.directory = take(networks * NETWORK_SIZE);
    this.names = bytes.subarray(at);
  }

  find(address: ArrayLike<number>): Network | undefined {
    const steps = address.length === 4 ? this.steps4 : this.steps6;
    const size = address.length + NUMBER_SIZE;
    const after = firstWhere(steps.length / size, (step) => {
      let i = 0;
      while (i < address.length - 1 && steps[step * size + i] === address[i]) i++;
      return steps[step * size + i] > address[i];
    });
    const number = steps.readUIntBE(after * size - NUMBER_SIZE, NUMBER_SIZE);
    if (number === 0) return undefined;
    const at = (number - 1) * NETWORK_SIZE;
    const nameStart = at === 0 ? 0 : this.directory.readUInt32BE(at - 4);
    return {
      asn: this.directory.readUInt32BE(at),
      organization: this.names.toString('utf8', nameStart, this.directory.readUInt32BE(at + 4)),
    };
  }
}
