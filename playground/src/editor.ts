import { autocompletion, type CompletionContext } from "@codemirror/autocomplete";
import { javascript } from "@codemirror/lang-javascript";
import { HighlightStyle, indentService, syntaxHighlighting } from "@codemirror/language";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { EditorState } from "@codemirror/state";
import { EditorView, hoverTooltip } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { basicSetup } from "codemirror";
import type { Remote } from "comlink";
import type { Checker } from "./workers/checker.worker.js";
import { byId, element } from "./dom.js";

const highlights = HighlightStyle.define([
  { tag: [tags.keyword, tags.modifier], color: "var(--keyword)" },
  { tag: tags.string, color: "var(--good)" },
  { tag: [tags.number, tags.bool, tags.typeName], color: "var(--number)" },
  { tag: [tags.function(tags.variableName), tags.function(tags.propertyName)], color: "var(--accent)" },
  { tag: tags.comment, color: "var(--faint)", fontStyle: "italic" },
]);

const tint = (percent: number) => `color-mix(in srgb, var(--accent) ${percent}%, transparent)`;

const theme = EditorView.theme({
  "&": { height: "100%", fontSize: "12.5px" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { fontFamily: "var(--mono)", lineHeight: "1.5" },
  ".cm-gutters": { background: "var(--panel)", border: "none", color: "var(--faint)" },
  ".cm-activeLine, .cm-activeLineGutter": { background: tint(7) },
  ".cm-selectionBackground": { background: `${tint(28)} !important` },
  ".cm-cursor": { borderLeftColor: "var(--text)" },
  ".cm-lintRange-error": {
    background: "none",
    textDecoration: "underline wavy var(--bad)",
    textUnderlineOffset: "3px",
  },
  ".cm-tooltip, .cm-panels": { background: "var(--page)", color: "var(--text)" },
  ".cm-tooltip": { border: "1px solid var(--line)", maxWidth: "min(560px, 90vw)" },
  ".cm-button": { background: "var(--panel)" },
  ".hover": { maxHeight: "260px", overflow: "auto", padding: "6px 10px", whiteSpace: "pre-wrap" },
});

/** The language's own rule would pull a new `.read` line back to the column of `proc`. */
const chainIndent = indentService.of((context, position) => {
  const before = context.lineAt(position, -1);
  return /^\s*\..*\)$/.test(before.text) ? context.lineIndent(before.from) : undefined;
});

export function createEditor(checker: Remote<Checker>, onEdit: (text: string) => void) {
  const hovers = hoverTooltip(async ({ state }, position) => {
    const info = await checker.hover(state.doc.toString(), position);
    if (!info) return null;
    const dom = element(
      "div",
      { className: "hover" },
      element("code", {}, info.type),
      element("div", {}, info.help),
    );
    return { pos: info.start, end: info.start + info.length, create: () => ({ dom }) };
  });

  async function complete(context: CompletionContext) {
    if (!context.explicit && !context.matchBefore(/[\w$."']/)) return null;
    const entries = await checker.completions(context.state.doc.toString(), context.pos);
    const options = entries.map(({ name, kind }) => ({
      label: name,
      type: kind === "const" || kind === "string" ? "constant" : kind,
    }));
    // A name or a mode in quotes may hold spaces, so it starts after its quote and not at the last word.
    if (entries[0]?.kind === "string")
      return { from: context.matchBefore(/[^"']*/)!.from, options, validFor: /^[^"']*$/ };
    // Nothing is offered after a closing quote.
    if (!context.explicit && context.matchBefore(/["']/)) return null;
    return { from: context.matchBefore(/[\w$]*/)!.from, options, validFor: /^[\w$]*$/ };
  }

  // Keyboards and fingers cannot hover, so the type at the cursor is always on show.
  let pause: ReturnType<typeof setTimeout>;
  async function showType({ doc, selection }: EditorState) {
    byId("cursor-type").textContent = (await checker.hover(doc.toString(), selection.main.head))?.type ?? "";
  }

  const extensions = [
    basicSetup,
    javascript({ typescript: true }),
    syntaxHighlighting(highlights),
    theme,
    chainIndent,
    hovers,
    lintGutter(),
    autocompletion({ override: [complete] }),
    EditorView.lineWrapping,
    EditorView.contentAttributes.of({ "aria-label": "Program source" }),
    EditorView.updateListener.of(({ docChanged, selectionSet, state }) => {
      if (docChanged) onEdit(state.doc.toString());
      if (!selectionSet) return;
      clearTimeout(pause);
      pause = setTimeout(() => void showType(state), 200);
    }),
  ];
  const view = new EditorView({ parent: byId("editor") });

  return {
    text: () => view.state.doc.toString(),
    /** Shows another document, with an undo history of its own. */
    open(doc: string) {
      view.setState(EditorState.create({ doc, extensions }));
      view.dispatch({ effects: EditorView.scrollIntoView(0) });
    },
    /** Replaces the text as an edit, which can be undone. */
    replace: (insert: string) => view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert } }),
    /** Replaces the first `before` as an edit, and shows it. */
    swap(before: string, insert: string) {
      const from = view.state.doc.toString().indexOf(before);
      view.dispatch({
        changes: { from, to: from + before.length, insert },
        selection: { anchor: from, head: from + insert.length },
        effects: EditorView.scrollIntoView(from, { y: "center" }),
      });
    },
    underline: (problems: ReturnType<Checker["problems"]>) =>
      view.dispatch(
        setDiagnostics(
          view.state,
          problems.map((problem) => ({ ...problem, severity: "error" })),
        ),
      ),
  };
}
