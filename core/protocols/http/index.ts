import type { Definition } from '../../decode/definition.ts';
import { HTTP2 } from '../http2.ts';
import { TLS } from '../tls/index.ts';
import { WEBSOCKET } from '../websocket.ts';
import { HTTP_VERBS, httpReading } from './reader.ts';
import { httpSignature, ssdpSignature } from './signature.ts';
import { httpSite } from './site.ts';
import { http, ssdp, startsHttp } from './tree.ts';

export const HTTP: Definition = {
  name: 'http',
  ports: [
    ['http', 'tcp', 80, 10577],
    ['http-proxy', 'tcp', 3128, 11913],
    ['http-8000', 'tcp', 8000, 12545],
    ['http-8008', 'tcp', 8008, 12625],
    ['http-alt', 'tcp', 8080, 12713],
  ],
  verbs: HTTP_VERBS,
  trees: [{ transport: 'tcp', tree: http, accepts: startsHttp }],
  tone: 'web',
  reading: httpReading,
  signature: httpSignature,
  upgrades: [WEBSOCKET, HTTP2, TLS],
  site: httpSite,
};

export const SSDP: Definition = {
  name: 'ssdp',
  trees: [{ transport: 'udp', tree: ssdp, ports: [1900], accepts: startsHttp }],
  signature: ssdpSignature,
};
