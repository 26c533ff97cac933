export const alarmsOperations = {};
