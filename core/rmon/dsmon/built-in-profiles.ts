import { dscpName } from '../../base/text/dscp.ts';

export interface BuiltInProfile {
  readonly index: number;
  readonly description: string;
  groupOf(dscp: number): number;
  /** By group. */
  readonly labels: readonly string[];
}

export const PER_DSCP = 1;
export const BY_CLASS = 2;

const CLASSES = ['Default', 'AF1', 'AF2', 'AF3', 'AF4', 'EF', 'CS'];

function classOf(dscp: number): number {
  const name = dscpName(dscp) ?? '';
  const found = CLASSES.findIndex((label) => name.startsWith(label));
  return Math.max(0, found);
}

export const BUILT_IN_PROFILES: readonly BuiltInProfile[] = [
  { index: PER_DSCP, description: 'A group per DSCP', groupOf: (dscp) => dscp, labels: [] },
  { index: BY_CLASS, description: 'By class', groupOf: classOf, labels: CLASSES },
];
