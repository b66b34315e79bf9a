export const byId = <Found extends HTMLElement>(id: string) => document.getElementById(id) as Found;

/** Strings among the children become text, never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const darkMode = matchMedia("(prefers-color-scheme: dark)");

const probe = document.body.appendChild(element("span", { hidden: true }));

/** A colour of the style sheet, in a form that a canvas takes. */
export function colour(name: string): string {
  probe.style.color = `var(--${name})`;
  return getComputedStyle(probe).color;
}
