export type { Send, UseMachineOptions } from "./host/react/types.js";
export { useMachine } from "./host/react/use-machine.js";
export { useProgram } from "./host/react/use-program.js";
