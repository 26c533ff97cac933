/** What a symptom's `value` sums is said beside each sign. The history stores these names. */
export type Sign =
  /** Segments; `count` is in runs of them. `detail` is the end on whose side of the probe they were lost. */
  | 'lost'
  /** Seconds of round trip. `detail` is the end that is far away. */
  | 'far'
  /** Seconds on the network. */
  | 'slow-answer'
  /** `detail` is the end that had no room. */
  | 'no-room'
  | 'refused'
  /** SYNs. */
  | 'no-handshake'
  | 'no-answer'
  | 'reset'
  | 'dns-slow'
  | 'dns-error'
  | 'dns-silent'
  | 'tls-failed'
  | 'http-error'
  | 'dhcp-silent'
  | 'dhcp-rival'
  | 'address-claimed'
  /** Frames that repeated an earlier one. */
  | 'broadcasts'
  /** Octets of the segments. */
  | 'too-big-lost'
  | 'too-big-told'
  /** Bits. `count` is in seconds. */
  | 'saturated'
  | 'voice-lost'
  /** Seconds of jitter. `count` is in seconds. */
  | 'voice-jitter'
  | 'dropped'
  | 'missed'
  | 'one-way'
  | 'duplicated'
  | Total;

/** What symptoms are a share of. They are kept only for hosts that have lately had a symptom. */
export type Total = 'segments' | 'attempts' | 'answers' | 'media' | 'frames' | 'connections';

/** What is not known, or does not apply, is empty or zero. */
export interface Subject {
  /** An address: IP, or MAC for what happens below that. */
  readonly server: string;
  readonly port: number;
  readonly client: string;
  /** What the server is called. */
  readonly name: string;
  readonly detail: string;
  /** A path, or a name that was asked for. */
  readonly example: string;
}

export interface Sums {
  count: number;
  /** The time that it cost somebody. */
  seconds: number;
  value: number;
}

/** Like things that went wrong at about one time. Symptoms add up, so the rules can judge any span of them. */
export interface Symptom extends Subject, Sums {
  readonly sign: Sign;
  /** The name of the interface or file. */
  readonly source: string;
  /** Milliseconds since 1970. */
  start: number;
  end: number;
}

export function addSums(sums: Sums, { count, seconds, value }: Sums): void {
  sums.count += count;
  sums.seconds += seconds;
  sums.value += value;
}
