import { isUtf8 } from 'node:buffer';

interface DecodedText {
  /** Every line ends in `\n`. */
  readonly text: string;
  /** The lines, counted from 0, that were not Unicode: their letters beyond ASCII are a guess. */
  readonly guessedLines: readonly number[];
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
function decodeWide(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 4);
  if (/^(0000feff|000000)/.test(start)) return decodeUtf32(bytes, 'readUInt32BE');
  if (/^(fffe0000|..000000)/.test(start)) return decodeUtf32(bytes, 'readUInt32LE');
  if (/^(feff|00)/.test(start)) return new TextDecoder('utf-16be').decode(bytes);
  if (/^(fffe|..00)/.test(start)) return new TextDecoder('utf-16le').decode(bytes);
  return undefined;
}

/** Text as any editor saved it. It is judged line by line, so that a stray byte in one doesn't garble the others. */
export function decodeText(bytes: Buffer): DecodedText {
  const wide = decodeWide(bytes);
  const guessedLines: number[] = [];
  const decodeLine = (latin1: string, number: number): string => {
    const line = Buffer.from(latin1.replace(/^\xef\xbb\xbf/, ''), 'latin1');
    if (isUtf8(line)) return line.toString();
    guessedLines.push(number);
    return decodeWindows1252(line);
  };
  const lines = (wide ?? bytes.toString('latin1')).split(/\r\r\n|\r\n|\r|\n/);
  const text = (wide === undefined ? lines.map(decodeLine) : lines).join('\n').replace(/^\ufeff+/gm, '');
  // DOS ends a file with Ctrl-Z, and a crash can pad one with zeros.
  let end = text.length;
  while (text[end - 1] === '\x1a' || text[end - 1] === '\0') end--;
  return { text: text.slice(0, end), guessedLines };
}
