export const trafficOperations = {};
