import { packingOf } from '../packing/packings.ts';

const CONVERT = 'convert it with: editcap -F pcapng FILE out.pcapng';
const MANGLED =
  'a capture that a PowerShell redirect (>) turned into UTF-16 text, which loses data; ' +
  'capture again with -w FILE, or redirect in cmd.exe';

/** How files start, as Latin-1 text, with what they are and the way to a file that Remora reads. */
const SIGNATURES: readonly (readonly [start: string, explanation: string])[] = [
  ['XCP\0', `a NetXray or Windows Sniffer capture; ${CONVERT}`],
  ['TRSNIFF data', `a DOS Sniffer capture; ${CONVERT}`],
  ['\x7fver', `an OmniPeek capture; ${CONVERT}`],
  ['iptrace ', `an AIX iptrace capture; ${CONVERT}`],
  ['ObserverPktBuffer', `a Viavi Observer capture; ${CONVERT}`],
  ['PK\x03\x04', 'a zip archive; unpack it (unzip FILE) and open the capture inside'],
  ['PK\x05\x06', 'an empty zip archive; open a pcap or pcapng file'],
  ['7z\xbc\xaf', 'a 7-Zip archive; unpack it (7z x FILE) and open the capture inside'],
  ['Rar!', 'a RAR archive; unpack it (unrar x FILE) and open the capture inside'],
  ['BZh', 'compressed with bzip2; unpack it with: bzip2 -d FILE'],
];

/** Enough of a file's start to tell what it is. */
export const FOREIGN_HEAD_LENGTH = 512;

/** An event trace has no magic number: it starts with its buffer size, and its first event is a system header. */
function isEventTrace(head: Buffer): boolean {
  if (head.length < 76) return false;
  const bufferSize = head.readUInt32LE(0);
  return bufferSize > 0 && bufferSize % 1024 === 0 && (head[74] === 1 || head[74] === 2) && head[75] === 0xc0;
}

/** Ends the sentence "FILE is …" for a file in no format that Remora reads. */
export function explainForeign(head: Buffer, name: string): string {
  const text = head.toString('latin1');
  const known = SIGNATURES.find(([start]) => text.startsWith(start));
  if (known) return known[1];
  const packing = packingOf(head);
  if (packing) return `compressed twice, with ${packing.name} inside; unpack it once and open the result`;
  // Real text has no NUL characters; the header of a capture has many.
  if (text.startsWith('\xff\xfe') && head.toString('utf16le').includes('\0')) return MANGLED;
  if (isEventTrace(head) || /\.etl$/i.test(name)) {
    return 'a Windows event trace (ETL); convert it with: pktmon etl2pcap FILE, or for netsh traces: etl2pcapng FILE out.pcapng';
  }
  if (text.startsWith('ustar', 257)) return 'a tar archive; unpack it (tar xf FILE) and open the capture inside';
  if (text.startsWith('\xff\xfe') || /^[\t\r\n -~]+$/.test(text)) {
    return 'text, not a capture; save packets with tcpdump -w FILE, or convert a hex dump with text2pcap';
  }
  return `not a capture in pcap, pcapng, snoop, Network Monitor or ERF format; if Wireshark opens it, ${CONVERT}`;
}
