// A program's state in its stored form: a snapshot split into its values, and a layout that all instances share.
import { type Cell, initialValues } from "../runtime/lowering/cells.js";
import { loadSnapshot, type Snapshot, takeSnapshot } from "../runtime/snapshot.js";
import { copyOf } from "../support/copy.js";
import { SnapshotError } from "../support/errors.js";

/** The layout is this, as JSON. `version` is that of the snapshot format. */
interface StoredLayout {
  readonly version: number;
  readonly shapes: readonly (readonly [key: string, shape: string])[];
}

/** Joins a layout and its values again, whether or not they fit today's program. */
export function joinSnapshot(layout: string, values: readonly unknown[]): Snapshot {
  const { version, shapes } = JSON.parse(layout) as StoredLayout;
  const state = copyOf(Object.fromEntries(shapes.map(([key], index) => [key, values[index]])));
  return { format: "molholes-snapshot", version, state, shapes: Object.fromEntries(shapes) };
}

function throwMismatch(problem: string): never {
  throw new SnapshotError("snapshot-mismatch", problem);
}

export class StateFormat {
  readonly layout: string;
  readonly initial: readonly unknown[];

  constructor(private readonly cells: readonly Cell[]) {
    this.initial = initialValues(cells);
    const { version, shapes } = takeSnapshot(cells, this.initial);
    const stored: StoredLayout = { version, shapes: cells.map(({ key }) => [key, shapes[key]!]) };
    this.layout = JSON.stringify(stored);
  }

  /** The values are not copied, since they go straight to text. */
  save(state: readonly unknown[]): unknown[] {
    return this.cells.map(({ ref: { codec } }, index) => (codec ? codec.save(state[index]) : state[index]));
  }

  /** Throws the `SnapshotError` that `start` would, if the values do not fit the program. */
  load(layout: string, values: readonly unknown[]): unknown[] {
    try {
      // The same layout needs no snapshot built and compared, which would double the cost of an event.
      if (layout === this.layout)
        return this.cells.map(({ ref: { codec } }, index) =>
          codec ? codec.load(values[index], throwMismatch, codec.shape) : values[index],
        );
    } catch {
      // Something nested differs, such as a mode. The general way below names its place.
    }
    return this.fromSnapshot(joinSnapshot(layout, values));
  }

  fromSnapshot(snapshot: unknown): unknown[] {
    return loadSnapshot(this.cells, snapshot);
  }

  toSnapshot(state: readonly unknown[]): Snapshot {
    return takeSnapshot(this.cells, state);
  }
}
