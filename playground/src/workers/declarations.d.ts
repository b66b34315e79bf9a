// Made by playground/declarations.js.
declare module "virtual:declarations" {
  const files: readonly (readonly [path: string, text: string])[];
  export default files;
}
