import { isUtf8 } from 'node:buffer';

export interface DecodedText {
  /** Every line ends in `\n`. */
  readonly text: string;
  /** The file was not Unicode, so letters beyond ASCII are a guess. */
  readonly guessed: boolean;
}

/** Windows-1252 from 0x80 to 0x9f, where it differs from Latin-1. Some releases of Node 20 decode the one as the other. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

const decodeWindows1252 = (bytes: Buffer): string =>
  bytes.toString('latin1').replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80]);

function decodeUtf32(bytes: Buffer, read: 'readUInt32LE' | 'readUInt32BE'): string {
  const codes = Array.from({ length: bytes.length >> 2 }, (_, i) => bytes[read](4 * i));
  return codes.map((code) => String.fromCodePoint(code > 0x10ffff ? 0xfffd : code)).join('');
}

/** YAML's rule: a byte-order mark, or the zeros around a first character that is ASCII, tell the encoding. */
function decodeUnicode(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 4);
  if (/^(0000feff|000000)/.test(start)) return decodeUtf32(bytes, 'readUInt32BE');
  if (/^(fffe0000|..000000)/.test(start)) return decodeUtf32(bytes, 'readUInt32LE');
  if (/^(feff|00)/.test(start)) return new TextDecoder('utf-16be').decode(bytes);
  if (/^(fffe|..00)/.test(start)) return new TextDecoder('utf-16le').decode(bytes);
  return isUtf8(bytes) ? bytes.toString('utf8') : undefined;
}

/** Text as any editor saved it. */
export function decodeText(bytes: Buffer): DecodedText {
  const unicode = decodeUnicode(bytes);
  const text = (unicode ?? decodeWindows1252(bytes))
    .replace(/\r*\n|\r/g, '\n')
    .replace(/^\ufeff+/gm, '')
    // eslint-disable-next-line no-control-regex -- DOS ends a file with Ctrl-Z, and a crash can pad one with zeros.
    .replace(/[\x1a\0]+$/, '');
  return { text, guessed: unicode === undefined };
}
