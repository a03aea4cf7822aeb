import { randomUUID } from 'node:crypto';
import { fdatasync, fsync, type Stats } from 'node:fs';
import { open, readlink, realpath, rename, rm, stat, type FileHandle } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import type { Control } from '../support/control.js';
import { CareRankError, isError } from '../support/errors.js';
import { invalidOption } from '../support/options.js';
import { decode, truncated } from './decode.js';
import { encode } from './encode.js';
import type { Saved } from './format.js';

/** A sync cannot be aborted, so none is left with more than about this to write. */
const SYNC_BYTES = 8 << 20;
/** As many as Linux follows. */
const MOST_LINKS = 40;

// By descriptor, since the file handles of Yarn's Plug'n'Play lack these methods.
const sync = promisify(fsync);
const syncData = promisify(fdatasync);

function checkPath(path: unknown): string {
  if (path instanceof URL && path.protocol === 'file:') return fileURLToPath(path);
  if (typeof path === 'string' && path !== '' && !path.includes('\0')) return path;
  throw invalidOption('path', 'a file name or a file URL', path);
}

function isSystemError(error: unknown): error is NodeJS.ErrnoException {
  return isError(error) && 'syscall' in error;
}

/** "ENOENT: no such file or directory, open 'x'" becomes "no such file or directory". */
function reasonOf(error: Error): string {
  return /^\w+: ([^,]+)/.exec(error.message)?.[1] ?? error.message;
}

function cannotSave(path: string, reason: string, cause?: Error): CareRankError {
  return new CareRankError('FILE_UNWRITABLE', `Cannot save to ${path}: ${reason}.`, { cause });
}

function cannotLoad(path: string, reason: string, cause?: NodeJS.ErrnoException): CareRankError {
  const code = cause?.code === 'ENOENT' ? 'FILE_NOT_FOUND' : 'FILE_UNREADABLE';
  return new CareRankError(code, `Cannot read ${path}: ${reason}.`, { cause });
}

async function withFile<Result>(
  opening: Promise<FileHandle>,
  use: (file: FileHandle) => Promise<Result>,
): Promise<Result> {
  const file = await opening;
  try {
    return await use(file);
  } finally {
    await file.close();
  }
}

async function writeModel(saved: Saved, file: FileHandle, control: Control): Promise<void> {
  let unsynced = 0;
  for (const piece of encode(saved)) {
    if (piece) await file.writeFile(piece);
    unsynced += piece?.length ?? 0;
    if (unsynced >= SYNC_BYTES) {
      await syncData(file.fd);
      unsynced = 0;
    }
    await control.pace();
  }
  await sync(file.fd);
}

/** The file that writing to `path` would reach. Unlike `realpath`, it need not exist yet. */
async function followLinks(path: string): Promise<string> {
  let name = path;
  for (let links = 0; links <= MOST_LINKS; links++) {
    if (name.endsWith('/') || name.endsWith(sep))
      throw cannotSave(path, 'it is not a regular file');
    const folder = await realpath(dirname(name));
    const file = join(folder, basename(name));
    const link = await readlink(file).catch(() => undefined);
    if (link === undefined) return file;
    // Not `join`, which would cancel a `..` against a folder that may itself be a link.
    name = isAbsolute(link) ? link : folder + sep + link;
  }
  throw cannotSave(path, 'too many symbolic links encountered');
}

/** Only root may give a file away. Others can still keep its group, if they belong to that. */
async function copyAccess(old: Stats, file: FileHandle): Promise<void> {
  await file
    .chown(old.uid, old.gid)
    .catch(() => file.chown(-1, old.gid))
    .catch(() => undefined);
  await file.chmod(old.mode);
}

/** Writes beside the target and renames, so that the target is always one whole file. */
async function replaceFile(saved: Saved, path: string, control: Control): Promise<void> {
  const target = await followLinks(path);
  const old = await stat(path).catch(() => undefined);
  // A rename would replace a device or a pipe rather than write to it.
  if (old && !old.isFile()) throw cannotSave(path, 'it is not a regular file');
  const temporary = join(dirname(target), `.care-rank-${randomUUID()}.tmp`);
  try {
    await withFile(open(temporary, 'wx', old ? 0o600 : 0o666), async (file) => {
      if (old) await copyAccess(old, file);
      await writeModel(saved, file, control);
    });
    control.signal.throwIfAborted();
    await rename(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => undefined);
    throw error;
  }
  // Makes the rename outlast a power cut, on the systems that can sync a folder.
  await withFile(open(dirname(target)), (folder) => sync(folder.fd)).catch(() => undefined);
}

export async function saveModel(saved: Saved, path: string | URL, control: Control): Promise<void> {
  const name = checkPath(path);
  try {
    await replaceFile(saved, name, control);
  } catch (error) {
    throw isSystemError(error) ? cannotSave(name, reasonOf(error), error) : error;
  }
}

async function readModel(file: FileHandle, control: Control): Promise<Saved> {
  const { size } = await file.stat();
  const steps = decode(size);
  for (let position = 0; ;) {
    const step = steps.next();
    if (step.done) return step.value;
    for (let rest = step.value; rest?.length;) {
      const { bytesRead } = await file.read(rest, 0, rest.length, position);
      if (bytesRead === 0) throw truncated(position);
      position += bytesRead;
      rest = rest.subarray(bytesRead);
    }
    control.progress(position, size);
    await control.pace();
  }
}

export async function loadModel(path: string | URL, control: Control): Promise<Saved> {
  const name = checkPath(path);
  try {
    // Opening a pipe could wait for ever, and it has no size to check lengths against.
    if (!(await stat(name)).isFile()) throw cannotLoad(name, 'it is not a regular file');
    return await withFile(open(name), (file) => readModel(file, control));
  } catch (error) {
    if (isSystemError(error)) throw cannotLoad(name, reasonOf(error), error);
    if (!(error instanceof CareRankError) || !/MODEL/.test(error.code)) throw error;
    throw new CareRankError(error.code, `${name}: ${error.message}`);
  }
}
