// keys/FINGERPRINT.json in the state folder. It lies apart from the networks, so no reset reaches it.
import { join } from 'node:path';
import * as z from 'zod/mini';
import { fromBase64, toBase64 } from '../../core/base/bytes';
import { exportKey, importKey, PrivateKey, PublicKey } from '../../core/crypto';
import { CURVES } from '../../core/crypto/curves';
import { inputError, WorkbenchError } from '../../core/base/errors';
import { decodeText } from '../../core/base/decode-text';
import { shortId } from '../../core/canton/ids';
import type { KeyInfo, KeyStorage } from './key-info';
import { PrivateFolder } from '../../core/base/private-folder';

const FORMAT = 1;

/** The part of the editor's SecretStorage that is needed here. */
export interface Vault {
  get(key: string): PromiseLike<string | undefined>;
  store(key: string, value: string): PromiseLike<void>;
  delete(key: string): PromiseLike<void>;
}

const recordSchema = z.object({
  name: z.string(),
  fingerprint: z.string().check(z.regex(/^1220[0-9a-f]{64}$/)),
  curve: z.enum(CURVES),
  publicKey: z.base64(),
  storage: z.enum(['file', 'secret', 'outside']),
  createdAt: z.string(),
  /** PKCS#8 PEM, with the storage `file`. */
  privateKey: z.optional(z.string()),
});

type KeyRecord = z.infer<typeof recordSchema>;

const infoOf = ({ privateKey: _secret, ...info }: KeyRecord): KeyInfo => info;

const vaultKey = (fingerprint: string): string => `canton.key.${fingerprint}`;

export const publicKeyOf = ({ publicKey }: { publicKey: string }): PublicKey =>
  PublicKey.fromDer(fromBase64(publicKey));

export class KeyStore {
  private readonly folder: PrivateFolder<KeyRecord>;
  private readonly lent = new Map<string, PrivateKey>();

  constructor(
    /** The state folder. */
    readonly home: string,
    private readonly vault?: Vault,
  ) {
    this.folder = new PrivateFolder(join(home, 'keys'), FORMAT, recordSchema);
  }

  /** Oldest first. */
  async list(onUnreadable?: (error: WorkbenchError) => void): Promise<KeyInfo[]> {
    const records = await this.folder.readAll(onUnreadable);
    return records.map(infoOf).sort((a, b) => a.createdAt.localeCompare(b.createdAt));
  }

  async find(fingerprint: string): Promise<KeyInfo | undefined> {
    const record = await this.folder.read(fingerprint);
    return record && infoOf(record);
  }

  /** The key of that name, or whose fingerprint starts so. */
  async get(reference: string): Promise<KeyInfo> {
    const unreadable: WorkbenchError[] = [];
    const all = await this.list((error) => unreadable.push(error));
    const named = all.filter(({ name }) => name === reference);
    const found =
      named.length > 0
        ? named
        : all.filter((key) => reference.length >= 8 && key.fingerprint.startsWith(reference));
    if (found.length === 1) return found[0];
    if (found.length > 1) {
      throw inputError(`"${reference}" fits several keys.`, 'Give the whole fingerprint.');
    }
    // A long reference is not quoted: a user may have given a private key in its place.
    const which =
      reference.length < 32 ? `the name or fingerprint "${reference}"` : 'that name or fingerprint';
    throw (
      unreadable[0] ??
      new WorkbenchError(`No stored key has ${which}.`, {
        kind: 'input',
        code: 'NO_KEY',
        wayOut: 'See `key list`, or import the key first.',
      })
    );
  }

  /** `wanted`, or where that is taken, `wanted-2` and so on. */
  async freeName(wanted: string): Promise<string> {
    const taken = new Set((await this.list()).map(({ name }) => name));
    let name = wanted;
    for (let count = 2; taken.has(name); count++) name = `${wanted}-${count}`;
    return name;
  }

  /**
   * Stores a key; a secret one goes to the vault where there is one. A key that is there already
   * keeps its name, and never loses its private half.
   */
  async save(key: PrivateKey | PublicKey, name: string, { secret = false } = {}): Promise<KeyInfo> {
    const isPrivate = key instanceof PrivateKey;
    const { fingerprint, curve, der } = isPrivate ? key.publicKey : key;
    const known = await this.find(fingerprint);
    const adds = isPrivate && (known?.storage !== 'file' || (secret && this.vault));
    if (known && !adds) return known;
    if (!known) await this.checkName(name);

    const toVault = secret || known?.storage === 'secret' ? this.vault : undefined;
    const storage: KeyStorage = !isPrivate ? 'outside' : toVault ? 'secret' : 'file';
    const pem = isPrivate ? decodeText(exportKey(key)) : undefined;
    if (pem) await toVault?.store(vaultKey(fingerprint), pem);
    const record: KeyRecord = {
      name: known?.name ?? name,
      fingerprint,
      curve,
      publicKey: toBase64(der),
      storage,
      createdAt: known?.createdAt ?? new Date().toISOString(),
      privateKey: storage === 'file' ? pem : undefined,
    };
    await this.folder.write(fingerprint, record);
    return infoOf(record);
  }

  /** Signs with this key while the process lasts, without storing it. */
  lend(key: PrivateKey): void {
    this.lent.set(key.publicKey.fingerprint, key);
  }

  lentKeys(): PublicKey[] {
    return [...this.lent.values()].map(({ publicKey }) => publicKey);
  }

  /** Whether `privateKey` would give it, without opening the vault. */
  async holds(fingerprint: string): Promise<boolean> {
    if (this.lent.has(fingerprint)) return true;
    const storage = (await this.find(fingerprint))?.storage;
    return storage === 'file' || (storage === 'secret' && this.vault !== undefined);
  }

  async privateKey(fingerprint: string): Promise<PrivateKey> {
    const lent = this.lent.get(fingerprint);
    if (lent) return lent;
    const record = await this.folder.read(fingerprint);
    const inVault = record?.storage === 'secret';
    const pem = inVault ? await this.vault?.get(vaultKey(fingerprint)) : record?.privateKey;
    const name = record?.name ?? shortId(fingerprint);
    if (pem === undefined) {
      throw new WorkbenchError(
        inVault
          ? `The key ${name} was put in an editor's secret storage, and is not to be had here.`
          : `The private half of the key ${name} is not stored here.`,
        { code: 'KEY_NOT_HELD', wayOut: 'Sign where the key is, and import the signature.' },
      );
    }
    const key = importKey(pem);
    if (key instanceof PrivateKey && key.publicKey.fingerprint === fingerprint) return key;
    throw inputError(`The stored key ${name} does not fit its fingerprint.`, 'Import it again.');
  }

  async remove({ fingerprint, storage, name }: KeyInfo): Promise<void> {
    if (storage === 'secret') {
      if (!this.vault) {
        throw new WorkbenchError(`The key ${name} is in the editor's secret storage.`, {
          wayOut: 'Delete it in the editor.',
        });
      }
      await this.vault.delete(vaultKey(fingerprint));
    }
    await this.folder.remove(fingerprint);
  }

  private async checkName(name: string): Promise<void> {
    if (!/^[^\p{C}]{1,250}$/u.test(name) || name.trim() !== name) {
      throw inputError("A key's name is one short line of text.", 'Choose another name.');
    }
    if ((await this.freeName(name)) !== name) {
      throw inputError(`Another key is named "${name}".`, 'Choose another name.');
    }
  }
}
