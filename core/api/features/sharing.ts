export const sharingOperations = {};
