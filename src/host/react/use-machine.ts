import { useEffect, useInsertionEffect, useSyncExternalStore } from "react";
import { type AProgram, programOf } from "../../dsl/program.js";
import type { Snapshot } from "../../runtime/snapshot.js";
import { refuseExtraArguments } from "../../support/arguments.js";
import type { Values } from "../../support/values.js";
import type { Guard } from "../../typelevel/guards.js";
import type { NoOutputs } from "../arguments.js";
import { driverKey } from "./session.js";
import { settingsOf } from "./settings.js";
import { createStore } from "./store.js";
import type { MissingInputs, NameChecks, Send, UseMachineOptions } from "./types.js";
import { usePerProgram } from "./use-per-program.js";

/**
 * Runs a program in a component, under a driver, so that its timers fire. It gives the outputs of the latest tick,
 * a stable function that sends events, and one that takes a snapshot. The first render has the outputs of a first
 * tick with no events. A different program starts afresh, so define it outside the component.
 * @example const [{ heater }] = useMachine(thermostat, { inputs: { temperature: 18, target: 20 } });
 */
export function useMachine<
  Inputs,
  Outputs = NoOutputs,
  Clock extends string = string,
  InputNames extends string = never,
  SinkNames extends string = never,
>(
  program: Guard<AProgram<Inputs, Outputs, Clock>, NoInfer<MissingInputs<Inputs, Clock, InputNames>>>,
  options?: NoInfer<UseMachineOptions<Inputs, Outputs, Clock>> &
    NameChecks<NoInfer<Inputs>, NoInfer<Outputs>, NoInfer<Clock>, InputNames, SinkNames>,
): [outputs: Outputs, send: Send<Inputs, Clock>, snapshot: () => Snapshot];
export function useMachine(program: unknown, options: object = {}): [unknown, unknown, () => Snapshot] {
  refuseExtraArguments("useMachine()", arguments, 2);
  const value = programOf("useMachine()", program);
  const settings = settingsOf(value, options as Values);
  const { snapshot } = options as { snapshot?: Snapshot };
  const store = usePerProgram("useMachine()", value, () => createStore(value, settings, snapshot));
  const { outputs, failure } = useSyncExternalStore(store.subscribe, store.getView, store.getFirstView);

  // Insertion effects run before any effect of a child, which may send. StrictMode and Activity do not repeat them.
  useInsertionEffect(store.mount, [store]);
  useInsertionEffect(() => store.commit(settings));
  // Not a layout effect, which React would stop while a child is suspended.
  useEffect(store.run, [store, driverKey(settings.driver)]);
  useEffect(store.afterCommit);

  if (failure) throw failure.error;
  return [outputs, store.send, store.snapshot];
}
