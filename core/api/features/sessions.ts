export const sessionsOperations = {};
