import type { Report, ReportKind } from '../../../core/api/features/traffic/top-n.ts';

interface Choice {
  readonly kind: ReportKind;
  readonly base: string;
  readonly title: string;
}

export const CHOICES: readonly Choice[] = [
  { kind: 'conversations', base: 'nlMatrixTopNHighCapacityOctets', title: 'Conversations by bytes' },
  { kind: 'conversations', base: 'nlMatrixTopNHighCapacityPkts', title: 'Conversations by packets' },
  {
    kind: 'applications',
    base: 'alMatrixTopNTerminalsHighCapacityOctets',
    title: 'Applications’ conversations by bytes',
  },
  {
    kind: 'applications',
    base: 'alMatrixTopNTerminalsHighCapacityPkts',
    title: 'Applications’ conversations by packets',
  },
  { kind: 'hosts', base: 'hostTopNOutOctets', title: 'MAC hosts by bytes sent' },
  { kind: 'hosts', base: 'hostTopNInOctets', title: 'MAC hosts by bytes received' },
  { kind: 'hosts', base: 'hostTopNOutPkts', title: 'MAC hosts by packets sent' },
  { kind: 'hosts', base: 'hostTopNInPkts', title: 'MAC hosts by packets received' },
  { kind: 'hosts', base: 'hostTopNOutBroadcastPkts', title: 'MAC hosts by broadcasts sent' },
  { kind: 'hosts', base: 'hostTopNOutMulticastPkts', title: 'MAC hosts by multicasts sent' },
  { kind: 'hosts', base: 'hostTopNOutErrors', title: 'MAC hosts by bad frames sent' },
];

/** Managers can choose more rate bases than the window offers; they differ only in width and in which layers count. */
const essence = (base: string): string => base.replace(/HighCapacity|HC|Terminals|All/g, '');

export const titleOf = ({ base }: Report): string =>
  CHOICES.find((choice) => essence(choice.base) === essence(base))?.title ?? base;
