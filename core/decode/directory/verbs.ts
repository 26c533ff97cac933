import type { Dialect } from './protocol.ts';

/** RFC 3395's verb for setting up and tearing down. */
export const CONNECT = 0;
/** A frame of a command that RFC 3395 does not number counts under the application alone. */
export const NO_VERB = 63;

const words = (text: string): readonly string[] => ['connect', ...text.split(' ')];

/** A verb's number is its position. */
export const VERBS = {
  ftp: words(
    'user pass acct cwd cdup smnt rein quit port pasv type stru mode retr stor stou appe allo rest rnfr rnto abor ' +
      'dele rmd mkd pwd list nlst site syst stat help noop auth adat pbsz prot ccc mic conf enc lang',
  ),
  pop3: words('user pass quit stat list retr dele noop rset apop top uidl capa'),
  snmp: words('get get-next get-bulk set inform-request trap'),
  http: words('options get head post put delete trace connect'),
  smtp: words('ehlo helo mail rcpt data rset vrfy expn help noop quit xcmd'),
} as const;

export const verbsOf = (dialect: Dialect | undefined): readonly string[] =>
  (VERBS as Partial<Record<Dialect, readonly string[]>>)[dialect as Dialect] ?? [];

/** The programs under `sunrpc`, which RFC 2896 numbers in the same layer. */
export const RPC_PROGRAMS = {
  portmapper: 100000,
  nfs: 100003,
  ypserv: 100004,
  mountd: 100005,
  ypbind: 100007,
  rquotad: 100011,
  nlockmgr: 100021,
  status: 100024,
} as const;
