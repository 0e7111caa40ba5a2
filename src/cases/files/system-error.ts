import { closeSync, openSync } from 'node:fs';
import { InputError } from '../../model/input-error.ts';

const CAUSES: Record<string, string> = {
  ENOENT: 'no such file or folder',
  ENOTDIR: 'a part of the path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  ENAMETOOLONG: 'the name is too long',
  ELOOP: 'its links go round in a circle',
  EBUSY: 'another program has it open',
};

/** Runs file system calls, and turns their failure into a message for the user. Other errors pass unchanged. */
export function onFile<T>(path: string, verb: 'read' | 'write', action: () => T): T {
  if (path === '' || path.includes('\0')) throw new InputError(`cannot ${verb} "${path}": not a file name`);
  try {
    return action();
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (code === undefined || syscall === undefined) throw error;
    throw new InputError(`cannot ${verb} ${path}: ${CAUSES[code] ?? code}`);
  }
}

export function withDescriptor<T>(path: string, flags: string, use: (descriptor: number) => T): T {
  const descriptor = openSync(path, flags);
  try {
    return use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
