// Sees inside functions, through an inspector session in this process. No port is opened.
import type { Session } from "node:inspector";

export interface FunctionInternals {
  /** The variables of each scope around the function, innermost first, as they are now. */
  readonly scopes: readonly { readonly description: string; readonly object: Record<string, unknown> }[];
  readonly bound?: {
    readonly target: unknown;
    readonly receiver: unknown;
    readonly args: readonly unknown[];
  };
}

const HANDOVER = "~molholes handover";

export class Reflection {
  /** Values pass between this code and the inspector through this object. */
  private readonly handover: { value?: unknown } = {};
  private readonly handoverId: string;
  private readonly cache = new Map<object, FunctionInternals>();

  constructor(
    private readonly session: Session,
    readonly isProxy: (value: unknown) => boolean,
  ) {
    session.connect();
    Reflect.set(globalThis, HANDOVER, this.handover);
    const expression = `globalThis[${JSON.stringify(HANDOVER)}]`;
    this.handoverId = this.post<RemoteResult>("Runtime.evaluate", { expression }).result.objectId!;
    Reflect.deleteProperty(globalThis, HANDOVER);
  }

  /** False where this code runs in a `vm` context, which the session does not see. */
  get isAvailable(): boolean {
    return this.handoverId !== undefined;
  }

  close(): void {
    this.session.disconnect();
  }

  internalsOf(f: object): FunctionInternals {
    let internals = this.cache.get(f);
    if (!internals) this.cache.set(f, (internals = this.inspect(f)));
    return internals;
  }

  private inspect(f: object): FunctionInternals {
    this.handover.value = f;
    const { objectId } = this.callOnHandover("function () { return this.value }").result;
    const { internalProperties = [] } = this.post<Properties>("Runtime.getProperties", {
      objectId,
      ownProperties: true,
    });
    const read = (name: string) => {
      const remote = internalProperties.find((property) => property.name === `[[${name}]]`)?.value;
      if (!remote) return undefined;
      this.callOnHandover("function (value) { this.value = value }", remote);
      return this.handover.value;
    };
    const target = read("TargetFunction");
    if (!target) return { scopes: Array.from((read("Scopes") ?? []) as FunctionInternals["scopes"]) };
    return {
      scopes: [],
      bound: { target, receiver: read("BoundThis"), args: read("BoundArgs") as unknown[] },
    };
  }

  private callOnHandover(functionDeclaration: string, ...args: Remote[]): RemoteResult {
    return this.post("Runtime.callFunctionOn", {
      objectId: this.handoverId,
      functionDeclaration,
      arguments: args,
    });
  }

  /** A session in the same thread answers before `post` returns. */
  private post<Answer>(method: string, parameters: object): Answer {
    let outcome: [Error | null, unknown] = [new Error(`the inspector did not answer ${method}`), undefined];
    this.session.post(method, parameters, (error, answer) => (outcome = [error, answer]));
    if (outcome[0]) throw outcome[0];
    return outcome[1] as Answer;
  }
}

type Remote = { readonly objectId?: string };
type RemoteResult = { readonly result: Remote };
type Properties = {
  readonly internalProperties?: readonly { readonly name: string; readonly value?: Remote }[];
};
