import { timingSafeEqual } from 'node:crypto';
import { MAX_INTEGER32 } from '../rmon/mib/values.ts';
import { BerError, BerReader, BerWriter, Tag } from './ber.ts';
import type { Engine } from './engine.ts';
import { library, libraryUser } from './library.ts';
import { MAX_MESSAGE_SIZE, type Pdu, readPdu, Version } from './message.ts';
import type { User } from './settings.ts';

const USM = 3;
const TIME_WINDOW_SECONDS = 150;
const MIN_MESSAGE_SIZE = 484;
const SALT_LENGTH = 8;
const REPORTABLE = 4;
const NONE = new Uint8Array();

/** A security level, as the bits of msgFlags. */
export const Level = { noAuth: 0, auth: 1, authPriv: 3 } as const;

export const levelOf = (user: User): number => (user.privacy === 'none' ? Level.auth : Level.authPriv);

export interface ScopedPdu {
  readonly contextEngineId: Uint8Array;
  readonly contextName: Uint8Array;
  readonly pdu: Pdu;
}

/** What an outgoing message needs besides its PDU. */
export interface Envelope {
  readonly messageId: number;
  readonly userName: Uint8Array;
  readonly level: number;
  /** Needed above `Level.noAuth`. */
  readonly user?: User;
}

export interface V3Message extends Envelope {
  readonly maxSize: number;
  readonly reportable: boolean;
  readonly engineId: Uint8Array;
  readonly boots: number;
  readonly time: number;
  /** A view into the datagram. */
  readonly digest: Uint8Array;
  readonly salt: Uint8Array;
  readonly data:
    | { readonly plain: ScopedPdu; readonly encrypted?: never }
    | { readonly plain?: never; readonly encrypted: Uint8Array };
}

/** Refusals are named after the counters that count and report them. */
export type UsmRefusal =
  | 'usmStatsUnknownEngineIDs'
  | 'usmStatsUnknownUserNames'
  | 'usmStatsUnsupportedSecLevels'
  | 'usmStatsWrongDigests'
  | 'usmStatsNotInTimeWindows'
  | 'usmStatsDecryptionErrors';

/** Reads what follows the version (RFC 3412, section 7.2). */
export function readV3Message(body: BerReader): V3Message | 'snmpUnknownSecurityModels' | 'snmpInvalidMsgs' {
  const header = body.enter();
  const [messageId, maxSize] = [header.integer(0), header.integer(MIN_MESSAGE_SIZE)];
  const flags = header.octets(1);
  if (flags.length === 0) throw new BerError('no flags');
  if (header.integer(1) !== USM) return 'snmpUnknownSecurityModels';
  const level = flags[0] & Level.authPriv;
  if (level === Level.authPriv - Level.auth) return 'snmpInvalidMsgs';
  const security = body.enter(Tag.OctetString).enter();
  return {
    messageId,
    maxSize: Math.min(maxSize, MAX_MESSAGE_SIZE),
    level,
    reportable: (flags[0] & REPORTABLE) !== 0,
    engineId: security.octets(32),
    boots: security.integer(0),
    time: security.integer(0),
    userName: security.octets(32),
    digest: security.octets(),
    salt: security.octets(),
    data: level === Level.authPriv ? { encrypted: body.octets() } : { plain: readScopedPdu(body) },
  };
}

function readScopedPdu(reader: BerReader): ScopedPdu {
  const scope = reader.enter();
  return { contextEngineId: scope.octets(32), contextName: scope.octets(), pdu: readPdu(scope) };
}

/** The checks of RFC 3414, section 3.2, that come before decryption, in its order. */
export function refusalOf(
  message: V3Message,
  datagram: Uint8Array,
  user: User | undefined,
  engine: Engine,
): UsmRefusal | undefined {
  if (!engine.id.equals(message.engineId)) return 'usmStatsUnknownEngineIDs';
  if (!user || !engine.isReady()) return 'usmStatsUnknownUserNames';
  if (message.level > levelOf(user)) return 'usmStatsUnsupportedSecLevels';
  if (message.level !== Level.noAuth) {
    if (!isAuthentic(message.digest, datagram, user, engine)) return 'usmStatsWrongDigests';
    const timely = message.boots === engine.boots && Math.abs(message.time - engine.time) <= TIME_WINDOW_SECONDS;
    if (!timely || engine.boots === MAX_INTEGER32) return 'usmStatsNotInTimeWindows';
  }
  return undefined;
}

/** Nothing is decrypted before it is known to be authentic. */
export function openV3Message(
  message: V3Message,
  datagram: Uint8Array,
  user: User | undefined,
  engine: Engine,
): ScopedPdu | UsmRefusal {
  const refusal = refusalOf(message, datagram, user, engine);
  if (refusal) return refusal;
  const { data, salt, boots, time } = message;
  if (data.plain) return data.plain;
  if (!user || salt.length !== SALT_LENGTH) return 'usmStatsDecryptionErrors';
  const { privProtocol, privKey, authProtocol } = libraryUser(user);
  const state = { engineID: engine.id, engineBoots: boots, engineTime: time };
  const plain = library.Encryption.decryptPdu(
    privProtocol,
    data.encrypted,
    Buffer.from(salt),
    privKey,
    authProtocol,
    state,
  );
  try {
    return readScopedPdu(new BerReader(plain));
  } catch {
    return 'usmStatsDecryptionErrors';
  }
}

function digestOf(message: Uint8Array, user: User, engine: Engine): Buffer {
  return library.Authentication.calculateDigest(
    message,
    library.AuthProtocols[user.auth],
    user.authPassword,
    engine.id,
  );
}

function isAuthentic(digest: Uint8Array, datagram: Uint8Array, user: User, engine: Engine): boolean {
  const start = digest.byteOffset - datagram.byteOffset;
  const expected = digestOf(Buffer.from(datagram).fill(0, start, start + digest.length), user, engine);
  return expected.length === digest.length && timingSafeEqual(expected, digest);
}

function digestLength({ level, user }: Envelope): number {
  return user && level !== Level.noAuth
    ? library.Authentication.getParametersLength(library.AuthProtocols[user.auth])
    : 0;
}

/** The most that `sealV3Message` adds to its PDU. */
export const v3Overhead = (envelope: Envelope, engine: Engine): number =>
  74 + 2 * engine.id.length + envelope.userName.length + digestLength(envelope);

/** A response, report or trap: the messages for which this engine is the authoritative one. */
export function sealV3Message(envelope: Envelope, pdu: Uint8Array, engine: Engine): Buffer {
  const { messageId, userName, level, user } = envelope;
  const state = { engineID: engine.id, engineBoots: engine.boots, engineTime: engine.time };
  const scope = new BerWriter();
  let data = scope.nested(Tag.Sequence, () => scope.octets(engine.id).octets(NONE).raw(pdu)).bytes;
  let salt: Uint8Array = NONE;
  if (user && level === Level.authPriv) {
    const { privProtocol, privKey, authProtocol } = libraryUser(user);
    const encrypted = library.Encryption.encryptPdu(privProtocol, data, privKey, authProtocol, state);
    data = new BerWriter().octets(encrypted.encryptedPdu).bytes;
    salt = encrypted.msgPrivacyParameters;
  }
  const blankDigest = new Uint8Array(digestLength(envelope));
  const writer = new BerWriter();
  const { bytes } = writer.nested(Tag.Sequence, () => {
    writer.integer(Version.v3);
    writer.nested(Tag.Sequence, () => writer.integer(messageId).integer(MAX_MESSAGE_SIZE).octets([level]).integer(USM));
    writer.nested(Tag.OctetString, () =>
      writer.nested(Tag.Sequence, () => {
        writer.octets(engine.id).integer(state.engineBoots).integer(state.engineTime);
        writer.octets(userName).octets(blankDigest).octets(salt);
      }),
    );
    writer.raw(data);
  });
  if (user && level !== Level.noAuth) {
    const digestEnd = bytes.length - data.length - salt.length - 2;
    digestOf(bytes, user, engine).copy(bytes, digestEnd - blankDigest.length);
  }
  return bytes;
}
