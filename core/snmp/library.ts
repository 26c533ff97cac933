import type { User } from './settings.ts';

interface EngineState {
  readonly engineID: Buffer;
  readonly engineBoots: number;
  readonly engineTime: number;
}

export interface LibraryVarbind {
  readonly oid: string;
  readonly type: number;
  readonly value: number | string | Buffer;
}

interface LibrarySession {
  inform(
    oid: string,
    varbinds: LibraryVarbind[],
    options: { upTime: number },
    done: (error: Error | null) => void,
  ): void;
  on(event: 'error', listener: () => void): void;
  close(): void;
}

interface SessionOptions {
  readonly version: number;
  readonly transport: 'udp4' | 'udp6';
  readonly port: number;
  readonly trapPort: number;
  readonly retries: number;
  readonly timeout: number;
  readonly backoff: number;
}

interface LibraryUser {
  readonly name: string;
  readonly level: number;
  readonly authProtocol: number;
  readonly authKey: string;
  readonly privProtocol: number;
  readonly privKey: string;
}

interface Library {
  readonly Version2c: number;
  readonly Version3: number;
  readonly SecurityLevel: Readonly<Record<'authNoPriv' | 'authPriv', number>>;
  readonly AuthProtocols: Readonly<Record<User['auth'], number>>;
  readonly PrivProtocols: Readonly<Record<'none' | 'aes' | 'aes256b', number>>;
  readonly Authentication: {
    getParametersLength(auth: number): number;
    calculateDigest(message: Uint8Array, auth: number, password: string, engineId: Buffer): Buffer;
  };
  readonly Encryption: {
    encryptPdu(
      privacy: number,
      plain: Uint8Array,
      password: string,
      auth: number,
      engine: EngineState,
    ): { encryptedPdu: Buffer; msgPrivacyParameters: Buffer };
    decryptPdu(
      privacy: number,
      encrypted: Uint8Array,
      salt: Buffer,
      password: string,
      auth: number,
      engine: EngineState,
    ): Buffer;
  };
  createSession(host: string, community: string, options: SessionOptions): LibrarySession;
  createV3Session(host: string, user: LibraryUser, options: SessionOptions): LibrarySession;
}

/**
 * net-snmp does USM's cryptography and sends informs. Its agent and decoder are not used: they take a cut-off SET for a
 * shorter one, decrypt before they authenticate, and can't send the authenticated report of the time window.
 */
export let library: Library;

/** Comes before any use of `library`. A probe with neither users nor informs starts sooner without it. */
export async function loadLibrary(): Promise<void> {
  // @ts-expect-error net-snmp ships no types. The parts that we use are described above.
  library = (await import('net-snmp')).default as Library;
}

export const libraryUser = (user: User): LibraryUser => ({
  name: user.name,
  level: library.SecurityLevel[user.privacy === 'none' ? 'authNoPriv' : 'authPriv'],
  authProtocol: library.AuthProtocols[user.auth],
  authKey: user.authPassword,
  privProtocol: library.PrivProtocols[user.privacy === 'aes256' ? 'aes256b' : user.privacy],
  privKey: user.privacyPassword ?? '',
});
