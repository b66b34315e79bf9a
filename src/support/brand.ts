/** The base of the library's own objects. Its mark is the same in every copy of the package. */
export class Branded {
  get "~molholes"(): unknown {
    return Branded;
  }
}
