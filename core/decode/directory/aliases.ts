/** Other names that people and RFC 2896 use. */
export const ALIASES: Readonly<Record<string, string>> = {
  'www-http': 'http',
  domain: 'dns',
  bootps: 'dhcp',
  bootp: 'dhcp',
  tls: 'https',
  ssl: 'https',
  pop: 'pop3',
  nbns: 'netbios-ns',
  nbdgm: 'netbios-dgm',
  nbss: 'netbios-ssn',
  pgsql: 'postgresql',
  ipv4: 'ip',
  ipv6: 'ip6',
  icmpv6: 'icmp6',
  mpls: 'mplsu',
};
