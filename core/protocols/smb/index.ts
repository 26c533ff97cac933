import type { Definition } from '../../decode/definition.ts';
import type { Payload } from '../../decode/readers/content.ts';
import { bySignature } from '../common/accepts.ts';
import { hasText, isBetween, startingWith, u8 } from '../common/matching.ts';
import { smb, smb2 } from './tree.ts';

/** The octet before "SMB", in a message that follows NetBIOS's or the direct transport's four octets. */
const markOf = (payload: Payload): number => (u8(payload, 0) === 0 && hasText(payload, 'SMB', 5) ? u8(payload, 4) : 0);

const secondSignature = startingWith('tcp', '\0', (payload) => isBetween(markOf(payload), 0xfc, 0xfe));
const firstSignature = startingWith('tcp', '\0', (payload) => markOf(payload) === 0xff);

/** Versions 2 and 3: compressed, encrypted or plain. */
export const SMB2: Definition = {
  name: 'smb2',
  application: 'smb',
  ports: [['smb', 'tcp', 445, 11225]],
  trees: [{ transport: 'tcp', tree: smb2, ports: [139, 445], accepts: bySignature(secondSignature) }],
  signature: secondSignature,
};

export const SMB: Definition = {
  name: 'smb',
  trees: [{ transport: 'tcp', tree: smb, ports: [139, 445], accepts: bySignature(firstSignature) }],
  signature: firstSignature,
  // Clients offer the later versions in a message of the first.
  upgrades: [SMB2],
};
