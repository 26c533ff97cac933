import type { Definition } from '../../decode/definition.ts';
import { TLS } from '../tls/index.ts';
import { announceFtpData } from './data-connection.ts';
import { FTP_VERBS, ftpReading } from './reader.ts';
import { ftpSignature } from './signature.ts';
import { ftp, ftpData } from './tree.ts';

export const FTP: Definition = {
  name: 'ftp',
  ports: [['ftp', 'tcp', 21, 10009]],
  verbs: FTP_VERBS,
  tracksSessions: true,
  inspect: announceFtpData,
  reading: ftpReading,
  signature: ftpSignature,
  upgrades: [TLS],
  trees: [{ transport: 'tcp', tree: ftp, ports: [21] }],
};

export const FTP_DATA: Definition = {
  name: 'ftp-data',
  ports: [['ftp-data', 'tcp', 20, 10001]],
  tracksSessions: true,
  timing: 'transfer',
  trees: [
    { transport: 'tcp', tree: ftpData, ports: [20] },
    // On any port that the control connection announces.
    { transport: 'tcp', tree: ftpData, ports: [] },
  ],
};
