import type { Random } from './random.ts';
import { bytes, ipOctets, macOctets, u16 } from './wire/bytes.ts';
import type { LinkOptions } from './wire/link.ts';

export const Vlan = { management: 1, staff: 10, servers: 20, voice: 30, guests: 40, cameras: 50 } as const;
export const Dscp = { none: 0, cs1: 8, af11: 10, cs2: 16, af21: 18, cs3: 24, af31: 26, af41: 34, ef: 46, cs6: 48 };

/** The starts of MAC addresses, as the IEEE has assigned them. */
const Vendor = {
  apple: '3c:22:fb',
  axis: 'ac:cc:8e',
  brother: '00:80:77',
  cisco: '00:1b:54',
  dell: '14:18:77',
  google: 'f4:f5:d8',
  hp: '3c:d9:2b',
  intel: '3c:fd:fe',
  juniper: '2c:6b:f5',
  polycom: '00:04:f2',
  samsung: '8c:77:12',
  supermicro: '0c:c4:7a',
  synology: '00:11:32',
  ubiquiti: '24:a4:3c',
  vmware: '00:50:56',
  yealink: '80:5e:c0',
};

const SITE_NAMES = 'search cdn docs video chat code news updates crm maps shop photos status wiki'.split(' ');
const DOCUMENTATION_NETWORKS = ['198.51.100', '203.0.113', '192.0.2'];
export const DOMAIN = 'office.example';

export interface Device {
  name: string;
  mac: Uint8Array;
  ip: Uint8Array;
  ip6?: Uint8Array;
  /** None for a host beyond the office. */
  vlan?: number;
  /** Seconds from the capture point to the device and back. */
  roundTrip: number;
  /** The median of the seconds that it takes to answer. */
  thinkTime: number;
  /** The share of data segments lost on the way. */
  loss: number;
  lastPort: number;
}

interface OfficePlan {
  /** Staff computers. The numbers of phones, guests and cameras follow from it. */
  desks: number;
  /** Hosts on the internet. */
  sites: number;
  /** The VLAN whose frames carry no tag. */
  nativeVlan: number;
  /** The most octets in an everyday transfer. */
  largestTransfer: number;
}

const times = <T>(count: number, make: (i: number) => T): T[] =>
  Array.from({ length: Math.ceil(count) }, (_, i) => make(i));

/** The hosts of an office, as a mirror port of its core switch sees them. */
export class Office {
  private readonly hostsIn = new Map<number, number>();
  readonly router: Device;
  readonly switches: Device[];
  readonly monitor: Device;
  readonly printer: Device;
  readonly pbx: Device;
  readonly servers: Record<
    'dns' | 'intranet' | 'erp' | 'mail' | 'files' | 'build' | 'postgres' | 'redis' | 'recorder' | 'backup',
    Device
  >;
  readonly desks: Device[];
  readonly guests: Device[];
  readonly phones: Device[];
  readonly cameras: Device[];
  readonly sites: Device[];
  /** Behind a long path that loses segments. */
  readonly branch: Device;

  constructor(
    readonly random: Random,
    readonly plan: OfficePlan,
  ) {
    const server = (name: string, vendor: string, thinkTime: number): Device => ({
      ...this.device(name, Vlan.servers, vendor),
      thinkTime,
    });
    const fleet = (kind: string, count: number, vlan: number, vendors: string[]): Device[] =>
      times(count, (i) => this.device(`${kind}-${String(i + 1).padStart(2, '0')}`, vlan, vendors[i % vendors.length]));

    this.router = this.device('gateway', Vlan.management, Vendor.juniper);
    this.switches = fleet('switch', 2 + plan.desks / 40, Vlan.management, [Vendor.cisco, Vendor.ubiquiti]);
    this.monitor = this.device('monitor', Vlan.management, Vendor.supermicro);
    this.printer = this.device('printer', Vlan.staff, Vendor.brother);
    this.pbx = this.device('pbx', Vlan.voice, Vendor.supermicro);
    this.servers = {
      dns: server('dns', Vendor.vmware, 0.002),
      intranet: server('intranet', Vendor.vmware, 0.025),
      erp: server('erp', Vendor.hp, 1.4),
      mail: server('mail', Vendor.vmware, 0.012),
      files: server('files', Vendor.dell, 0.003),
      build: server('build', Vendor.supermicro, 0.006),
      postgres: server('db', Vendor.dell, 0.008),
      redis: server('cache', Vendor.vmware, 0.0003),
      recorder: server('recorder', Vendor.synology, 0.01),
      backup: server('backup', Vendor.synology, 0.004),
    };
    this.desks = fleet('desk', plan.desks, Vlan.staff, [Vendor.dell, Vendor.apple, Vendor.intel, Vendor.hp]);
    this.guests = fleet('guest', plan.desks / 4, Vlan.guests, [Vendor.apple, Vendor.samsung, Vendor.google]);
    this.phones = fleet('phone', plan.desks / 3, Vlan.voice, [Vendor.polycom, Vendor.yealink]);
    this.cameras = fleet('camera', 1 + plan.desks / 50, Vlan.cameras, [Vendor.axis]);
    this.sites = times(plan.sites, (i) => this.site(i));
    this.branch = { ...this.site(0), name: `branch.${DOMAIN}`, ip: ipOctets('172.16.8.10'), ip6: undefined };
    Object.assign(this.branch, { roundTrip: 0.12, loss: 0.07 });
  }

  /** A computer that someone browses with. A few are much busier than the rest. */
  user(): Device {
    const { random } = this;
    if (random.chance(0.15)) return random.pick(this.guests);
    return random.chance(0.3) ? random.favourite(this.desks) : random.pick(this.desks);
  }

  transferSize(median: number, spread: number): number {
    return Math.ceil(Math.min(this.random.around(median, spread), this.plan.largestTransfer));
  }

  /** The switch takes a frame's priority from its DSCP. */
  link(vlan: number | undefined, dscp = 0): LinkOptions {
    const untagged = vlan === undefined || vlan === this.plan.nativeVlan;
    return { vlan: untagged ? undefined : { id: vlan, priority: dscp >> 3 }, padded: true };
  }

  /** The router's address in the device's VLAN. */
  gateway({ vlan }: Device): Device {
    return { ...this.router, vlan, ip: bytes([10, vlan ?? 0, 0, 1]), ip6: undefined };
  }

  private device(name: string, vlan: number, vendor: string): Device {
    const n = this.hostsIn.get(vlan) ?? 0;
    this.hostsIn.set(vlan, n + 1);
    const first = vlan === Vlan.management ? 1 : 10;
    const dualStack = vlan === Vlan.servers || (vlan === Vlan.staff && n % 2 === 1);
    return {
      name: `${name}.${DOMAIN}`,
      mac: bytes(macOctets(vendor), [this.random.integer(0, 255), ...u16(this.random.word())]),
      ip: bytes([10, vlan, Math.floor(n / 240), first + (n % 240)]),
      ip6: dualStack ? ipOctets(`2001:db8:0:${vlan}::${first + n}`) : undefined,
      vlan,
      roundTrip: vlan === Vlan.guests ? 0.004 : 0.0004,
      thinkTime: 0.002,
      loss: 0,
      lastPort: this.random.integer(49152, 65535),
    };
  }

  /** The documentation networks come first, then the one set aside for benchmarks. */
  private site(i: number): Device {
    const generation = Math.floor(i / SITE_NAMES.length);
    const ip = i < 720 ? `${DOCUMENTATION_NETWORKS[i % 3]}.${10 + Math.floor(i / 3)}` : `198.18.${i % 251}.${i >> 7}`;
    return {
      name: `${SITE_NAMES[i % SITE_NAMES.length]}${generation || ''}.example`,
      mac: this.router.mac,
      ip: ipOctets(ip),
      ip6: i % 3 === 2 ? undefined : ipOctets(`2001:db8:${(0x100 + i).toString(16)}::443`),
      roundTrip: this.random.around(0.018, 0.6),
      thinkTime: this.random.around(0.03, 0.7),
      loss: 0.002,
      lastPort: 49152,
    };
  }
}

export const shortName = ({ name }: Device): string => name.split('.')[0];
