/** A backup has a file of this name until it is complete, and cannot be used as a home while it does. */
export const UNFINISHED_BACKUP = 'BACKUP-UNFINISHED';
