/** Words that only the pages under Probe may use: RMON's own terms, and the names of its objects. */
export const MIB_WORDS =
  /\b([Cc]hannels?|[Oo]wners?|[Oo]ctets?|[Ff]ilter rows?|MIB|OID|RMON2?|(ether|if|host|alarm|hcAlarm|buffer|filter|channel|apm|remora)[A-Z]\w+)\b/;

/** A capture listens on an interface, or is the file that one left. What keeps chosen packets is a buffer. */
export const OTHER_CAPTURES = /\b[Cc]apture (this|these|around|buffers?|equation)\b|\bCaptures page\b/;
