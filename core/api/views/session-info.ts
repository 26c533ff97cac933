export interface SourceInfo {
  readonly ifIndex: number;
  readonly name: string;
  /** Set where the source is one VLAN of another. */
  readonly vlan?: number;
}

export interface SessionInfo {
  readonly id: string;
  readonly kind: 'live' | 'file' | 'stdin' | 'sample';
  readonly name: string;
  readonly path?: string;
  readonly state: 'running' | 'ended' | 'failed';
  /** How much of a file has been read, from 0 to 1. */
  readonly progress?: number;
  readonly frames: number;
  readonly closable: boolean;
  readonly canReread: boolean;
  readonly error?: string;
  readonly warnings: readonly string[];
  readonly decapsulates: boolean;
  /** Set when most of the traffic is in tunnels that are not being opened. */
  readonly tunnelNote?: string;
  /** The probe's clock, in milliseconds since 1970. */
  readonly now: number;
  readonly sources: readonly SourceInfo[];
}
