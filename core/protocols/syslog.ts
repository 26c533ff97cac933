import type { Definition } from '../decode/definition.ts';
import { field, fields, type Names } from '../decode/fields/catalogue.ts';
import { summarize, tree } from '../decode/fields/protocol.ts';
import { unreadText } from './common/lines.ts';

/** RFC 5424, section 6.2.1, by the names of syslog.conf. */
const LEVELS: Names = 'EMERG ALERT CRIT ERR WARNING NOTICE INFO DEBUG'.split(' ');
const FACILITIES: Names = (
  'KERN USER MAIL DAEMON AUTH SYSLOG LPR NEWS UUCP CRON AUTHPRIV FTP NTP LOGAUDIT LOGALERT CLOCK ' +
  'LOCAL0 LOCAL1 LOCAL2 LOCAL3 LOCAL4 LOCAL5 LOCAL6 LOCAL7'
).split(' ');
const ERROR = 3;

const FIELDS = fields('syslog', {
  facility: field.number('Facility', FACILITIES),
  level: field.number('Level', LEVELS),
  msg: field.text('Message'),
});

const syslog = tree({
  name: 'syslog',
  column: 'SYSLOG',
  title: 'Syslog message',
  remembers: () => false,
  dissect(cursor, line) {
    const [lead, priority] = /^<(\d{1,3})>/.exec(unreadText(cursor, 5)) ?? [];
    const [facility, level] = [Number(priority) >> 3, Number(priority) & 7];
    if (lead) {
      cursor.pass(lead.length);
      cursor.add(FIELDS.facility, lead.length, facility);
      cursor.add(FIELDS.level, lead.length, level);
      if (level <= ERROR) line.tone = 'problem';
    }
    const message = cursor.paddedText(FIELDS.msg, cursor.remaining).split(/\\x0[ad]/)[0];
    summarize(cursor, line, lead ? `${FACILITIES[facility] ?? facility}.${LEVELS[level]}: ${message}` : message);
  },
});

export const SYSLOG: Definition = { name: 'syslog', trees: [{ transport: 'udp', tree: syslog, ports: [514] }] };
