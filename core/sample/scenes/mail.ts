import { Connection } from '../dialogue.ts';
import { type Device, DOMAIN, type Office, shortName } from '../office.ts';
import type { Scene } from '../timeline.ts';
import { lookUp } from './names.ts';

function message(office: Office): string {
  const head = `From: orders@${DOMAIN}\r\nTo: warehouse@${DOMAIN}\r\nSubject: Open orders\r\n\r\n`;
  const line = 'Order 1042 is packed and leaves the warehouse with the afternoon van.\r\n';
  return `${head}${line.repeat(office.transferSize(3000, 1.2) / line.length + 1)}.`;
}

/** A greeting, then commands and their replies. */
export function* converse(connection: Connection, greeting: string, turns: string[][]): Scene {
  yield* connection.open();
  yield* connection.answer(`${greeting}\r\n`);
  yield* command(connection, turns);
}

export function* command(connection: Connection, turns: string[][]): Scene {
  for (const [request, reply] of turns) yield* connection.ask(`${request}\r\n`, `${reply}\r\n`);
}

function* mailSession(
  office: Office,
  time: number,
  client: Device,
  port: number,
  greeting: string,
  turns: string[][],
): Scene {
  const server = office.servers.mail;
  const start = yield* lookUp(office, time, client, server);
  const connection = new Connection(office, start, { client, server, port });
  yield* converse(connection, greeting, turns);
  yield* connection.close();
}

export function sendMail(office: Office, time: number): Scene {
  const client = office.random.pick(office.desks);
  const { name } = office.servers.mail;
  const delivery = office.random.chance(0.15)
    ? [[`RCPT TO:<nobody@${DOMAIN}>`, '550 5.1.1 No such mailbox']]
    : [
        [`RCPT TO:<warehouse@${DOMAIN}>`, '250 2.1.5 Ok'],
        ['DATA', '354 Go ahead'],
        [message(office), '250 2.0.0 Queued'],
      ];
  return mailSession(office, time, client, 25, `220 ${name} ESMTP`, [
    [`EHLO ${client.name}`, `250-${name}\r\n250 8BITMIME`],
    [`MAIL FROM:<orders@${DOMAIN}>`, '250 2.1.0 Ok'],
    ...delivery,
    ['QUIT', '221 2.0.0 Bye'],
  ]);
}

export function fetchMail(office: Office, time: number): Scene {
  const client = office.random.pick(office.desks);
  const mail = message(office);
  return mailSession(office, time, client, 110, '+OK POP3 ready', [
    [`USER ${shortName(client)}`, '+OK'],
    ['PASS example', '+OK Logged in'],
    ['STAT', `+OK 1 ${mail.length}`],
    ['RETR 1', `+OK ${mail.length} octets\r\n${mail}`],
    ['DELE 1', '+OK Marked'],
    ['QUIT', '+OK Bye'],
  ]);
}
