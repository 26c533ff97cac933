import type { Frame } from '../frame.ts';
import type { Expectations } from './expectations.ts';

/** What an inspector has of a flow. */
export interface Inspected {
  readonly serial: number;
  readonly fromClient: boolean;
  readonly serverPort: number;
  /** What the present frame counts under. */
  verb: number;
  /** The inspector's own. */
  requestVerb: number;
  kept: unknown;
}

/** Looks inside each frame of a protocol, to set its verb or to announce a session. */
export type Inspector = (frame: Frame, flow: Inspected, expectations: Expectations) => void;
