import { IfType, type InterfaceCounters } from '../../capture/host/interface.ts';

/** What ifTable tells of a data source. A `HostInterface` fits. */
export interface Link {
  readonly name: string;
  readonly description: string;
  readonly alias?: string;
  readonly hasConnector?: boolean;
  /** IANAifType. */
  readonly type: number;
  readonly mtu: number;
  /** Bits per second, or 0 if unknown. */
  readonly speed: number;
  readonly duplex: 'full' | 'half' | 'unknown';
  readonly mac: readonly number[];
  readonly addresses: readonly { readonly address: string; readonly netmask: string }[];
  readonly enabled: boolean;
  readonly up: boolean;
  /** False while a host's interface is unplugged. */
  readonly present?: boolean;
  readonly promiscuous: boolean;
  /** The system's counts. Without them, ifTable shows what the probe counted. */
  readonly counters?: InterfaceCounters;
}

/** The link of a data source that is none of the host's interfaces. */
export const virtualLink = (name: string, description: string, type: number = IfType.ethernet): Link => ({
  name,
  description,
  type,
  mtu: 1500,
  speed: 0,
  duplex: 'unknown',
  mac: [],
  addresses: [],
  enabled: true,
  up: true,
  promiscuous: true,
});
