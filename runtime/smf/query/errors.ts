/** A query names a table or field that does not exist, or has a condition that cannot be read. */
export class QueryError extends Error {}

/** A report or an export lacks what it needs: memory, or a place to write to. */
export class ResourceError extends Error {}
