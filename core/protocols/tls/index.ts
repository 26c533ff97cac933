import type { Definition } from '../../decode/definition.ts';
import { tlsSignature } from './signature.ts';
import { tlsSite } from './site.ts';
import { startsTls, tls } from './tree.ts';

export const TLS: Definition = {
  name: 'tls',
  ports: [
    ['https', 'tcp', 443, 11209],
    ['smtps', 'tcp', 465, 11249],
    ['nntps', 'tcp', 563, 11353],
    ['ldaps', 'tcp', 636, 11489],
    ['dns-over-tls', 'tcp', 853, 11529],
    ['ftps-data', 'tcp', 989, 11577],
    ['ftps', 'tcp', 990, 11585],
    ['imaps', 'tcp', 993, 11593],
    ['pop3s', 'tcp', 995, 11601],
    ['radsec', 'tcp', 2083, 11801],
    ['docker-tls', 'tcp', 2376, 11841],
    ['sips', 'tcp', 5061, 12209],
    ['apple-push', 'tcp', 5223, 12241],
    ['google-push', 'tcp', 5228, 12249],
    ['turns', 'tcp', 5349, 12281],
    ['amqps', 'tcp', 5671, 12337],
    ['winrm-tls', 'tcp', 5986, 12409],
    ['kubernetes', 'tcp', 6443, 12449],
    ['syslog-tls', 'tcp', 6514, 12457],
    ['ircs', 'tcp', 6697, 12497],
    ['chromecast', 'tcp', 8009, 12705],
    ['puppet', 'tcp', 8140, 12817],
    ['https-alt', 'tcp', 8443, 12841],
    ['mqtts', 'tcp', 8883, 12873],
    ['kubelet', 'tcp', 10250, 12961],
  ],
  trees: [{ transport: 'tcp', tree: tls, accepts: startsTls }],
  tone: 'encrypted',
  timing: 'encrypted',
  signature: tlsSignature,
  site: tlsSite,
};
