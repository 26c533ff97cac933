import type { Connection } from '../../analysis/connections/connection.ts';
import type { Connections } from '../../analysis/connections/table.ts';
import type { Programs } from '../../capture/host/programs/programs.ts';
import { IpProtocol } from '../../decode/frame.ts';

/** In a flood of new connections, the rest of a batch of frames goes without. */
const MAX_AT_ONCE = 16_384;

/** Npcap's times may be far from the time of day. */
const ageOf = ({ end }: Connection): number => (process.platform === 'win32' ? 0 : Math.max(0, Date.now() - end));

/** Has the program of each new connection looked up, once the frames in hand have been counted. */
export function namePrograms(connections: Connections, programs: Programs): void {
  const opened: Connection[] = [];

  function ask(): void {
    for (const connection of opened.splice(0)) {
      programs.find(
        {
          transport: connection.ipProtocol === IpProtocol.tcp ? 'tcp' : 'udp',
          client: { address: connection.client, port: connection.clientPort },
          server: { address: connection.server, port: connection.serverPort },
          found: (program) => (connection.program = program),
        },
        ageOf(connection),
      );
    }
  }

  connections.opened.listen((connection) => {
    const hasSocket = connection.ipProtocol === IpProtocol.tcp || connection.ipProtocol === IpProtocol.udp;
    if (hasSocket && opened.length < MAX_AT_ONCE && opened.push(connection) === 1) setImmediate(ask);
  });
}
