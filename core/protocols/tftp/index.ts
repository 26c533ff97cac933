import type { Definition } from '../../decode/definition.ts';
import type { SessionKind } from '../../decode/flows/expectations.ts';
import type { Inspector } from '../../decode/flows/inspector.ts';
import { IpProtocol } from '../../decode/frame.ts';
import { startsTftp, tftp } from './tree.ts';

const TRANSFER: SessionKind = { layer: 69, isServer: false, lifetime: 60 };

/** The server answers a request from a new port, to the port that the client asked from. */
const inspectTftp: Inspector = (frame, _flow, expectations) => {
  if (frame.destinationPort !== TRANSFER.layer) return;
  expectations.announce(frame.addresses, 0, IpProtocol.udp, frame.sourcePort, TRANSFER);
};

export const TFTP: Definition = {
  name: 'tftp',
  ports: [['tftp', 'udp', 69, 10553]],
  tracksSessions: true,
  inspect: inspectTftp,
  trees: [
    { transport: 'udp', tree: tftp, ports: [], accepts: startsTftp },
    { transport: 'udp', tree: tftp, ports: [69], accepts: startsTftp },
  ],
};
