import { createHash } from 'node:crypto';
import type { FieldSpec } from '../../decode/fields/catalogue.ts';
import type { Cursor } from '../../decode/fields/cursor.ts';
import { nameIn } from '../../decode/fields/meanings.ts';
import { Extension, EXTENSIONS, type HelloFields } from './message.ts';

/** RFC 8701's values, which clients pick at random and fingerprints leave out. */
const isGrease = (value: number): boolean => (value & 0x0f0f) === 0x0a0a && value >> 8 === (value & 0xff);

/** Reads a hello of TLS or DTLS, and keeps what it has found if the octets run out. */
export class HelloReader {
  serverName = '';
  /** The first of its supported versions, which in a server's hello is the one agreed on. */
  version = 0;
  private groups: number[] = [];
  private pointFormats: number[] = [];

  constructor(
    private readonly cursor: Cursor,
    private readonly names: HelloFields,
    private readonly isClient: boolean,
  ) {}

  /** `readCookie` reads what DTLS has after a client's session ID. */
  read(readCookie?: () => void): void {
    const { cursor, names, isClient } = this;
    const version = names.start.version.in(cursor.bytes, cursor.header(names.start));
    cursor.read(names.session_id, cursor.uint(names.session_id_length));
    readCookie?.();
    let suites = isClient ? [] : [cursor.uint(names.ciphersuite)];
    if (isClient) {
      cursor.group(
        names.ciphersuites,
        () => `${(suites = this.numbers(names.cipher_suites_length, names.ciphersuite)).length} offered`,
      );
      this.numbers(names.comp_methods_length, names.comp_method);
    } else cursor.uint(names.comp_method);
    const extensions = cursor.remaining > 0 ? this.list(names.extensions_length, () => this.extension()) : [];
    const [full, hash] = isClient ? [names.ja3_full, names.ja3] : [names.ja3s_full, names.ja3s];
    if (!cursor.needs(full) && !cursor.needs(hash)) return;
    const lists = [[version], suites, extensions, ...(isClient ? [this.groups, this.pointFormats] : [])];
    const text = lists.map((list) => list.filter((value) => !isGrease(value)).join('-')).join(',');
    cursor.note(full, text);
    cursor.note(hash, createHash('md5').update(text).digest('hex'));
  }

  /** A list that starts with its length in octets. */
  private list<Item>(length: FieldSpec, readItem: () => Item): Item[] {
    return this.cursor.within(this.cursor.uint(length), () => this.cursor.repeat(readItem));
  }

  private numbers(length: FieldSpec, item: FieldSpec): number[] {
    return this.list(length, () => this.cursor.uint(item));
  }

  private extension(): number {
    const { cursor, names } = this;
    const type = cursor.peek(2);
    cursor.group(nameIn(EXTENSIONS, type, 'Extension'), () => {
      cursor.uint(names['extension.type']);
      return cursor.within(cursor.uint(names['extension.len']), () => (cursor.remaining > 0 ? this.value(type) : ''));
    });
    return type;
  }

  private value(type: number): string | void {
    const { cursor, names, isClient } = this;
    const oneOrList = (length: FieldSpec, read: () => string): string =>
      isClient ? this.list(length, read).join(', ') : read();
    switch (type) {
      case Extension.serverName:
        return (this.serverName = this.list(names.extensions_server_name_list_len, () => {
          cursor.uint(names.extensions_server_name_type);
          return cursor.read(names.extensions_server_name, cursor.uint(names.extensions_server_name_len));
        }).join(', '));
      case Extension.groups:
        return void (this.groups = this.numbers(
          names.extensions_supported_groups_length,
          names.extensions_supported_group,
        ));
      case Extension.pointFormats:
        return void (this.pointFormats = this.numbers(
          names.extensions_ec_point_formats_length,
          names.extensions_ec_point_format,
        ));
      case Extension.signatures:
      case Extension.delegatedCredentials:
        return void this.numbers(names.sig_hash_alg_len, names.sig_hash_alg);
      case Extension.protocols:
        return this.list(names.extensions_alpn_len, () =>
          cursor.read(names.extensions_alpn_str, cursor.uint(names.extensions_alpn_str_len)),
        ).join(', ');
      case Extension.versions:
        return oneOrList(names['extensions.supported_versions_len'], () => {
          this.version ||= cursor.peek(2);
          return cursor.read(names['extensions.supported_version']);
        });
      case Extension.keyShare:
        // A server that asks for another try names only a group.
        if (cursor.remaining === 2) return;
        return oneOrList(names.extensions_key_share_client_length, () => {
          const group = cursor.read(names.extensions_key_share_group);
          cursor.read(
            names.extensions_key_share_key_exchange,
            cursor.uint(names.extensions_key_share_key_exchange_length),
          );
          return group;
        });
    }
  }
}
