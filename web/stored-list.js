const VERSION = 1;
const STORE = "items";

/** A list in IndexedDB, so that it outlives the page. Its keys rise in the order of adding. */
export class StoredList {
  constructor(name) {
    this._name = name;
    this._database = null;
  }

  add(items) {
    return this._use("readwrite", (store) => items.forEach((item) => store.add(item)));
  }

  /** Up to `count` of {key, item}, from after the key `after`. */
  async read(after = 0, count = undefined) {
    const range = IDBKeyRange.lowerBound(after, true);
    const [keys, items] = await this._use("readonly", (store) => [
      store.getAllKeys(range, count),
      store.getAll(range, count),
    ]);
    return keys.result.map((key, index) => ({ key, item: items.result[index] }));
  }

  async count() {
    return (await this._use("readonly", (store) => store.count())).result;
  }

  remove(keys) {
    return this._use("readwrite", (store) => keys.forEach((key) => store.delete(key)));
  }

  clear() {
    return this._use("readwrite", (store) => store.clear());
  }

  _open() {
    return new Promise((resolve, reject) => {
      const request = indexedDB.open(this._name, VERSION);
      request.onupgradeneeded = () => request.result.createObjectStore(STORE, { autoIncrement: true });
      request.onsuccess = () => resolve(request.result);
      request.onerror = () => reject(request.error);
    });
  }

  async _use(mode, work) {
    try {
      this._database ??= this._open();
      const transaction = (await this._database).transaction(STORE, mode);
      const requests = work(transaction.objectStore(STORE));
      await new Promise((resolve, reject) => {
        transaction.oncomplete = resolve;
        transaction.onabort = () => reject(transaction.error);
      });
      return requests;
    } catch (error) {
      this._database = null; // a browser may close it, so the next use opens it again
      throw new Error(`The browser's storage failed, and may be full or turned off (${error?.name}).`);
    }
  }
}
