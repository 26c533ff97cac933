import type { ProtocolShare } from '../../../core/api/features/traffic/protocols.ts';
import type { Share } from '../../lib/index.ts';

/** For a ring whose entries offer their packets. `within` is an equation that narrows them, such as one host's. */
export const protocolShares = (shares: readonly ProtocolShare[], within?: string): Share[] =>
  shares.map(({ label, value, protocol }) => ({
    label,
    value,
    equation: protocol && (within ? `${within} and ${protocol}` : protocol),
  }));
