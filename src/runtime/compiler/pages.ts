/** Well below the number of fields at which V8 turns an object into a hash table. */
export const PAGE_SIZE = 64;

/** A machine's state lives in the fields of generated objects, or pages, where V8 keeps numbers unboxed. */
export class Pages {
  /** For each page, the statements of its constructor. */
  readonly constructors = [""];
  private size = 0;

  /** Adds a field, and gives the index of its page and its name. */
  add(initial: string): [page: number, name: string] {
    const [page, name] = [Math.floor(this.size / PAGE_SIZE), `s${this.size % PAGE_SIZE}`];
    this.constructors[page] = `${this.constructors[page] ?? ""}this.${name}=${initial};`;
    this.size++;
    return [page, name];
  }
}
