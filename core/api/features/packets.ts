import { z } from 'zod';
import { sessionOperation } from '../operation.ts';

export const packetsOperations = {
  'packets.reverseLookups': sessionOperation({ enabled: z.boolean().optional() }, ({ probe }, { enabled }) => {
    const { names } = probe.groups;
    if (enabled !== undefined) names.reverseLookups = enabled;
    return { enabled: names.reverseLookups };
  }),
};
